"""Sizing a torsion bar."""
