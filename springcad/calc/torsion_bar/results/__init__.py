"""A checked torsion bar as a result."""
