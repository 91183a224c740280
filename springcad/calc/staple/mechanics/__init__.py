"""The true behaviour of a staple spring: a curved beam with large deflection. It knows nothing of sizing."""
