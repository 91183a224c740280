"""The finite-element check of a leaf spring."""
