"""The command line: thin commands over the public API."""

from springcad.cli.running import main

__all__ = ["main"]
