"""Sizing a staple spring."""
