"""``springcad.design`` on cab_as_built against CalculiX's large-deflection and buckling runs for it.

    python benchmarks/solver_ratio.py

Both sides are processor time in this run. The solver's is that of its two ccx processes alone, on the meshes that
``springcad verify`` uses: building the solid, meshing and reading the results are left out. Needs Linux or macOS.
"""

import resource
import statistics
import sys
import tempfile
import time
from pathlib import Path

import springcad
from springcad.api import verify

SPEC = Path(__file__).absolute().parent.parent / "tests" / "specs" / "cab_as_built.toml"
LEAST = 500
"""The least ratio of the solver's time to springcad's that passes."""
AIM = 2000
"""The ratio of the solver's time to springcad's that is aimed at."""
REPEATS = 101
"""The number of times that the design is timed."""


def design_seconds() -> float:
    """The median of many calls, each on a spec that has just been read."""
    times = []
    for _ in range(REPEATS):
        spec = springcad.load_spec(SPEC)
        start = time.process_time()
        springcad.design(spec)
        times.append(time.process_time() - start)
    return statistics.median(times)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    predicting = design_seconds()
    with tempfile.TemporaryDirectory() as folder:
        start = children_seconds()
        verification = verify(springcad.design(springcad.load_spec(SPEC)), Path(folder))
        solving = children_seconds() - start
    ratio = solving / predicting
    print(f"springcad.design   {1000 * predicting:9.2f} ms")
    print(f"CalculiX, {len(verification.decks)} runs   {1000 * solving:9.0f} ms")
    print(f"ratio              {ratio:9.0f}      at least {LEAST}, aim {AIM}{'' if ratio >= LEAST else '   MISSED'}")
    print("deviations        ", ", ".join(f"{row.title} {row.deviation:+.1%}" for row in verification.rows))
    return int(ratio < LEAST or not verification.agrees)


if __name__ == "__main__":
    sys.exit(main())
