"""The sheets of a staple spring."""
