"""Turning a diameter into a whole bar, with its heads and any tube."""
