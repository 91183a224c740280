"""The tables of a leaf spring's spec."""
