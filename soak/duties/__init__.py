"""Seeded random duties over every key."""
