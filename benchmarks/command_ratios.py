"""Whole commands against ``python -c "import cadquery"`` in the same run.

    python benchmarks/command_ratios.py [commands] [batch] [leaves] [memory]

With no arguments it runs all but ``memory``, which builds 1,100 staples. That and ``batch`` need Linux.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).absolute().parent.parent / "springcad"
EXAMPLES = PACKAGE / "examples"
CAB = EXAMPLES / "cab_curved.toml"
SPRINGCAD = [sys.executable, "-m", "springcad"]


def seconds(*command: object, repeats: int = 3) -> float:
    """The median wall time of a command, each run in an empty folder."""
    times = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            subprocess.run(list(map(str, command)), cwd=folder, check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def row(title: str, ratio: float, limit: float) -> bool:
    print(f"{title:58} {ratio:6.2f}   at most {limit:g}{'' if ratio <= limit else '   MISSED'}", flush=True)
    return ratio <= limit


def batch_command(folder: Path, rows: int) -> list[str]:
    """Staples of 3 to 5 kN at the cab spring's deflection, all different."""
    loads = (3000 + 2000 * index / rows for index in range(rows))
    lines = (f"staple-{index},{load:.1f},{load * 91 / 4000:.2f}" for index, load in enumerate(loads))
    (folder / "table.csv").write_text("\n".join(["name,load.max,load.rate", *lines]))
    return [*SPRINGCAD, "batch", str(folder / "table.csv"), "--base", str(CAB), "-o", "out", "--jobs", "2"]


def commands(scratch: Path, unit: float) -> list[bool]:
    def build(name: str, limit: float) -> bool:
        command = (*SPRINGCAD, "build", EXAMPLES / f"{name}.toml", "-o", "out")
        return row(f"springcad build {name}", seconds(*command) / unit, limit)

    return [
        row("springcad --help", seconds(*SPRINGCAD, "--help", repeats=5) / unit, 0.15),
        row("springcad size cab_curved", seconds(*SPRINGCAD, "size", CAB, repeats=5) / unit, 0.25),
        build("cab_curved", 1.3),
        build("leaf_pickup", 2),
        build("tracked_vehicle", 2),
    ]


def batch(scratch: Path, unit: float) -> list[bool]:
    elapsed, peak = _batch_cost(scratch, 100)
    return [
        row("springcad batch, 100 staples on two cores", elapsed / unit, 12),
        row("peak memory of one of its workers, MB", peak, 600),
    ]


def leaves(scratch: Path, unit: float) -> list[bool]:
    """Timed inside one process, so that the imports do not flatter the ratio."""
    import cadquery  # noqa: F401 - or the first build would leave it to a second process

    import springcad

    def build(count: int) -> float:
        start = time.perf_counter()
        spec = springcad.LeafSpec(
            material={"grade": "60S2A"},
            load={"max": 1500 * count, "static": 750 * count},
            geometry={"span": 1600, "width": 80, "thickness": 10, "leaves": count, "clamp_length": 100},
        )
        springcad.build(springcad.design(spec), scratch / f"pack-{count}")
        return time.perf_counter() - start

    four = min(build(4) for _ in range(2))
    return [row("a pack of 40 leaves, over a pack of 4", build(40) / four, 12)]


def _batch_cost(scratch: Path, rows: int) -> tuple[float, float]:
    """The wall time of a batch, and the greatest resident size that any worker reached, in MB."""
    peak = 0
    with tempfile.TemporaryDirectory() as folder:
        quiet, start = subprocess.DEVNULL, time.perf_counter()
        process = subprocess.Popen(batch_command(scratch, rows), cwd=folder, stdout=quiet, stderr=quiet)
        while process.poll() is None:
            for status in Path("/proc").glob("[0-9]*/status"):
                try:
                    fields = dict(line.split(":\t", 1) for line in status.read_text().splitlines() if ":\t" in line)
                except OSError:
                    continue
                if fields["PPid"] == str(process.pid) and "VmHWM" in fields:
                    peak = max(peak, int(fields["VmHWM"].split()[0]))
            with suppress(subprocess.TimeoutExpired):
                process.wait(timeout=1)
        elapsed = time.perf_counter() - start
    if process.returncode or not peak:
        raise RuntimeError(f"the batch ended with status {process.returncode}, and its workers took {peak} kB")
    return elapsed, peak / 1024


def memory(scratch: Path, unit: float) -> list[bool]:
    hundred, thousand = (_batch_cost(scratch, rows)[1] for rows in (100, 1000))
    print(f"peak of a worker: {hundred:.0f} MB at 100 rows, {thousand:.0f} MB at 1,000")
    return [row("memory of a worker at 1,000 rows, over 100", thousand / hundred, 1.2)]


def main() -> None:
    groups: dict[str, Callable[[Path, float], list[bool]]] = {
        group.__name__: group for group in (commands, batch, leaves, memory)
    }
    compileall.compile_dir(PACKAGE, quiet=1)  # As pip does for an installed package, and has done for cadquery.
    unit = seconds(sys.executable, "-c", "import cadquery", repeats=5)
    print(f"import cadquery: {unit:.2f} s, on {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as scratch:
        met = [ok for name in sys.argv[1:] or list(groups)[:-1] for ok in groups[name](Path(scratch), unit)]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
