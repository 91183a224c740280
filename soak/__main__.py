"""Runs seeded random duties, and exits with 1 if any breaks an invariant. A seed is one duty, whatever the options."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import tomlkit

from soak.duties.seeds import GENERATORS, duty_of, family_of
from soak.trial import BUILD_EVERY, Trial, run

_ENDINGS = ("passed", "failed", "refused", "crashed")
_SLOWEST = 3
"""The number of the slowest trials that the summary names."""
_PROGRESS_EVERY = 100
"""The number of trials between two lines of progress."""


def _options(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m soak", description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, help="these seeds, in place of a range")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the start of the range (0)")
    parser.add_argument("--count", type=int, default=3000, metavar="N", help="the seeds in the range (3000)")
    families = [*GENERATORS, "leaf"]
    parser.add_argument("--family", action="append", choices=families, help="only its seeds; may be repeated")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes (1)")
    parser.add_argument("--build", action="store_true", help=f"build every design, not one in {BUILD_EVERY}")
    options = parser.parse_args(arguments)
    if min(options.first, *options.seeds, options.count - 1, options.jobs - 1) < 0:
        parser.error("seeds start at 0, and --count and --jobs at 1")
    seeds = options.seeds or range(options.first, options.first + options.count)
    options.seeds = [seed for seed in seeds if family_of(seed).startswith(tuple(options.family or GENERATORS))]
    if not options.seeds:
        parser.error("none of these seeds is of that family: raise --count")
    return options


def _trials(options: argparse.Namespace) -> Iterator[Trial]:
    one = partial(run, build=options.build)
    if options.jobs == 1:
        yield from map(one, options.seeds)
    else:
        with ProcessPoolExecutor(options.jobs) as pool:
            yield from pool.map(one, options.seeds)


def _summary(trials: list[Trial]) -> Iterator[str]:
    heads = "".join(f"{head:>9}" for head in ("duties", *_ENDINGS, "built", "findings", "seconds"))
    yield f"\n{'family':14}{heads}  slowest seeds"
    for family in GENERATORS:
        if own := [trial for trial in trials if trial.family == family]:
            endings = Counter(trial.ending for trial in own)
            cells = [len(own), *(f"{endings[ending] / len(own):.0%}" for ending in _ENDINGS)]
            cells += [sum(trial.is_built for trial in own), sum(bool(trial.findings) for trial in own)]
            cells.append(round(sum(trial.seconds for trial in own)))
            slowest = sorted(own, key=lambda trial: -trial.seconds)[:_SLOWEST]
            slow = ", ".join(f"{trial.seed} ({trial.seconds:.1f} s)" for trial in slowest)
            yield f"{family:14}{''.join(f'{cell:>9}' for cell in cells)}  {slow}"
    if seeds := [str(trial.seed) for trial in trials if trial.findings]:
        yield f"\nTo repeat the findings: python -m soak {' '.join(seeds)}"


def main(arguments: list[str] | None = None) -> int:
    options, trials = _options(arguments), []
    for trial in _trials(options):
        trials.append(trial)
        for finding in trial.findings:
            print(f"Seed {trial.seed}, {trial.family}, {finding}")
        if trial.findings:
            print(f"\n{tomlkit.dumps(duty_of(trial.seed).data)}", flush=True)
        if len(trials) % _PROGRESS_EVERY == 0:
            print(f"{len(trials)} of {len(options.seeds)} done", file=sys.stderr, flush=True)
    print("\n".join(_summary(trials)))
    return int(any(trial.findings for trial in trials))


if __name__ == "__main__":
    sys.exit(main())
