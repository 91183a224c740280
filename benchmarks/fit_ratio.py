"""``springcad fit`` against a file of 2,000 solids, over ``python -c "import cadquery"`` in the same run.

    python benchmarks/fit_ratio.py

Each solid is a bored block of its own, not an instance, and 10 are near the spring. Times are processor times, the
reading child's included. The memory is the peak of the largest process. Needs Linux.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from command_ratios import SPECS, SPRINGCAD, row

SOLIDS = 2000
"""The number of solids in the file that is checked against."""


def write_blocks(path: Path) -> None:
    """Ten above the web, then the rest in a lattice that starts 300 mm to the side."""
    import cadquery as cq

    from springcad.exports.cad.step import write_part

    block = cq.Workplane().box(30, 30, 30).faces(">Z").hole(12).val()
    near = [(x, 200 + abs(x) / 20, 0) for x in range(-180, 181, 40)]
    far = [(60 * i - 300, 60 * j - 200, 60 * k + 300) for k, j, i in np.ndindex(19, 10, 11)]
    write_part(path.stem, cq.Compound.makeCompound([block.translate(at) for at in (near + far)[:SOLIDS]]), path)


def cost(*command: object) -> tuple[float, float]:
    """The seconds and the gigabytes that a command and its children take."""
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(status, process.args)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20


def main() -> int:
    if len(sys.argv) > 1:  # A child inherits the peak memory of its parent, so this one never loads cadquery.
        write_blocks(Path(sys.argv[1]))
        return 0
    with tempfile.TemporaryDirectory() as folder:
        cost(sys.executable, __file__, frame := Path(folder, "frame.step"))
        unit = min(cost(sys.executable, "-c", "import cadquery")[0] for _ in range(3))
        seconds, memory = cost(*SPRINGCAD, "fit", SPECS / "cab_as_built.toml", "--avoid", frame)
    rows = row(f"springcad fit, {SOLIDS} solids", seconds / unit, 12), row("its peak memory, in GB", memory, 1)
    return int(not all(rows))


if __name__ == "__main__":
    sys.exit(main())
