"""The tolerances of a leaf spring, and what they do to it."""
