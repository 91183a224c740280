"""The spec files that are bundled with the package."""
