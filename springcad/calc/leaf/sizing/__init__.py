"""Sizing a leaf spring."""
