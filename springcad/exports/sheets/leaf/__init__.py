"""The sheets of a leaf spring."""
