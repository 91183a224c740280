"""The true behaviour of a leaf spring: beams in contact, with large deflection. It knows nothing of sizing."""
