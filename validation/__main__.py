"""Rerun validation cases, and remake the tables and the plot of docs/validation.md. Exits with 1 on a miss."""

import argparse
import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context

from springcad.errors import SetupError
from springcad.verify.tools import require_tools
from tools.markdown import DOCS
from validation.cases import Case, SolverCase
from validation.outcomes import CACHE, MODULES, RESULTS, Outcome, all_cases, is_known_miss, keep, kept, misses, run
from validation.page import write_pages


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"cases, or whole modules ({', '.join(MODULES)}); default: all")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="cases at a time; default: one a core")
    parser.add_argument("--missing", action="store_true", help="run only the cases that are new or redefined")
    parser.add_argument("--no-page", action="store_true", help="leave docs/ as it is")
    parser.add_argument("--list", action="store_true", help="name the cases and stop")
    return parser


def _run_all(cases: Sequence[Case], jobs: int) -> Iterator[tuple[Case, Outcome]]:
    if jobs < 2 or len(cases) < 2:
        yield from ((case, run(case, CACHE)) for case in cases)
        return
    longest_first = cases[::-1]  # the leaves, whose contact takes long, are listed last
    with ProcessPoolExecutor(jobs, mp_context=get_context("spawn")) as pool:
        # A formula's function need not pickle, and takes no time.
        futures = {pool.submit(run, case, CACHE): case for case in longest_first if isinstance(case, SolverCase)}
        yield from ((case, run(case, CACHE)) for case in cases if not isinstance(case, SolverCase))
        yield from ((futures[future], future.result()) for future in as_completed(futures))


def _report(case: Case, outcome: Outcome) -> None:
    print(case.name)
    for row in outcome.rows + outcome.finer_rows:
        print(f"    {row.title}: {row.predicted:.5g} against {row.solver:.5g} {row.unit}, {row.deviation:+.2%}")
    sys.stdout.flush()


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    modules = all_cases()
    if unknown := set(options.names) - {*modules, *(case.name for cases in modules.values() for case in cases)}:
        parser.error(f"no such case or module: {', '.join(sorted(unknown))}. --list names them.")
    names = set(options.names or modules)
    chosen = [case for module, cases in modules.items() for case in cases if names & {module, case.name}]
    if options.list:
        print(*(f"{case.name}: {case.description}" for case in chosen), sep="\n")
        return 0
    due = [case for case in chosen if not (options.missing and kept([case], RESULTS))]
    if any(isinstance(case, SolverCase) for case in due):
        try:
            require_tools()
        except SetupError as error:
            parser.exit(error.exit_status, f"{error}\n")
    for case, outcome in _run_all(due, options.jobs):
        keep(case, outcome, RESULTS)
        _report(case, outcome)

    results = {module: kept(cases, RESULTS) for module, cases in modules.items()}
    if not options.no_page:
        if absent := sum(map(len, modules.values())) - sum(map(len, results.values())):
            print(f"The pages are left as they are: {absent} cases have no result. --missing runs them.")
        else:
            write_pages(results, DOCS)
    judged = [pair for pairs in results.values() for pair in pairs if pair[0] in chosen]
    missed = [f"MISS {case.name}: {miss}" for case, outcome in judged for miss in misses(case, outcome)]
    known = [
        f"KNOWN MISS {case.name}: {row.title} is {row.deviation:+.1%} off"
        for case, outcome in judged
        for row in outcome.rows
        if is_known_miss(case, row)
    ]
    print(*known, *missed, f"{len(judged)} cases; misses: {len(missed)} new, {len(known)} known.", sep="\n")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
