"""Reading a bundled table."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def table(name: str) -> dict[str, Any]:
    """The contents of one data file."""
    return tomllib.loads(files("springcad.calc.data").joinpath(f"{name}.toml").read_text(encoding="utf-8"))
