"""A mounted leaf spring as a result."""
