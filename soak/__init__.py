"""Seeded random duties over every key of every family, each held to the invariants: ``python -m soak --help``."""
