"""The sheets of a torsion bar."""
