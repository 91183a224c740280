"""Loading the public names on first use, so that the command line starts quickly."""

from collections.abc import Container
from importlib import import_module
from typing import Any

_HOMES = ("api", "calc.checks", "spec.common", "spec.leaf.spec", "spec.staple", "spec.torsion_bar")
"""The modules that define the public names, in the order in which they are searched."""


def public_name(public: Container[str], name: str) -> Any:
    """The function or class that ``springcad.NAME`` stands for."""
    if name not in public:
        raise AttributeError(f"module 'springcad' has no attribute {name!r}")
    modules = (import_module(f"springcad.{home}") for home in _HOMES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
