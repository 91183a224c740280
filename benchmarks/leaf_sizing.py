"""Sizing of twenty seeded leaf duties: mass against a slow multi-start search and against release 1, and time.

    python benchmarks/leaf_sizing.py [--redo] [SEED ...]

The reference's springs are kept in leaf_sizing.json and analysed again on each run; --redo searches for them anew,
which takes up to a few minutes each. Times are processor time, over that of importing cadquery in this run.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from leaf_reference import DUTIES, duty_of, reference

import springcad

KEPT = Path(__file__).with_suffix(".json")
MOST_EXCESS, MEDIAN_IMPORTS, WORST_IMPORTS = 1.03, 1, 4
IMPORTING = "import time; start = time.process_time(); import cadquery; print(time.process_time() - start)"


def refusal_seconds() -> float:
    data = duty_of(2)
    spec, start = springcad.parse_spec(data | {"geometry": data["geometry"] | {"thickness": 1}}), time.process_time()
    with suppress(springcad.InfeasibleError):
        springcad.design(spec)
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=range(DUTIES))
    parser.add_argument("--redo", action="store_true")
    arguments, kept, times, is_light = parser.parse_args(), json.loads(KEPT.read_text(encoding="utf-8")), [], True
    unit = float(subprocess.run([sys.executable, "-c", IMPORTING], capture_output=True, check=True).stdout)
    print("seed  leaves      kg  over reference  over release  imports")
    for seed in arguments.seeds:
        if arguments.redo:
            kept[seed]["reference"] = reference(seed)
            KEPT.write_text("[\n" + ",\n".join(map(json.dumps, kept)) + "\n]\n", encoding="utf-8")
        start = time.process_time()
        design = springcad.design(springcad.parse_spec(duty_of(seed)))
        times.append((time.process_time() - start) / unit)
        mass, excess = design.performance.mass, float("nan")
        if geometry := kept[seed]["reference"]:
            other = springcad.design(springcad.parse_spec(duty_of(seed) | {"geometry": geometry}))
            excess = mass / other.performance.mass if other.passed else excess
        gain = round(mass, 3) / kept[seed]["released_mass"]
        is_light &= design.passed and excess <= MOST_EXCESS and gain <= 1
        print(f"{seed:4}{design.dimensions.leaves:8}{mass:8.2f}{excess:16.3f}{gain:14.3f}{times[-1]:9.2f}", flush=True)
    median, worst, refusal = statistics.median(times), max(times), refusal_seconds() / unit
    print(f"In imports of {unit:.1f} s: median {median:.2f}, worst {worst:.2f}, a refusal {refusal:.3f}")
    return int(not (is_light and median < MEDIAN_IMPORTS and max(worst, refusal) < WORST_IMPORTS))


if __name__ == "__main__":
    sys.exit(main())
