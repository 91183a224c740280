"""Size suspension springs and export them. The names in ``__all__`` are the whole public API."""

from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from springcad.errors import InfeasibleError, InputWarning, SetupError, SpecError, SpringcadError
from springcad.loading import public_name as _public_name
from springcad.version import __version__ as __version__

if TYPE_CHECKING:
    from springcad.api import (
        alternatives,
        assembly,
        batch,
        build,
        compare,
        design,
        export,
        fit,
        frames,
        load_spec,
        parse_spec,
        verify,
    )
    from springcad.calc.checks import Check
    from springcad.calc.results import Design
    from springcad.spec.common import Envelope, Spec
    from springcad.spec.leaf.spec import LeafSpec
    from springcad.spec.staple import StapleSpec
    from springcad.spec.torsion_bar import TorsionBarSpec

__all__ = [
    "Check",
    "Design",
    "Envelope",
    "InfeasibleError",
    "InputWarning",
    "LeafSpec",
    "SetupError",
    "Spec",
    "SpecError",
    "SpringcadError",
    "StapleSpec",
    "TorsionBarSpec",
    "alternatives",
    "assembly",
    "batch",
    "build",
    "compare",
    "design",
    "export",
    "fit",
    "frames",
    "load_spec",
    "parse_spec",
    "verify",
]

# The CAD kernel loads an older libexpat than conda-forge's Python needs, and whichever comes first serves both.
# Every process of springcad's passes here before it loads the kernel. Where a caller's came first, sizing still works.
with suppress(ImportError):
    import_module("pyexpat")

# Python binds a sub-package's name here when it first loads it. These two share theirs with public functions.
for _package in ("fit", "verify"):
    import_module(f"springcad.{_package}")
    del globals()[_package]

__getattr__ = partial(_public_name, __all__)
__dir__ = __all__.copy
