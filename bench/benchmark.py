"""Prints Covey's results on the standard pose graphs as Markdown, beside its budgets and its peers.

Exits 0 if every target is met, and 1 if not.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from bundle import report_bundle
from default_method import DELAY_SECONDS, report_comparison, report_delay
from live import report_live
from methods import ASAPP_SECONDS, METHOD_SECONDS, report_asapp, report_block_update, report_methods
from programs import BUDGETED_AGENTS, HERE, RunError, load_benchmarks
from robust import report_robust
from rotations import report_rotations
from scale import report_scale


def parse_options(known: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run.sh", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: {', '.join(known)}")
    parser.add_argument(
        "--topology", choices=("peer", "server"), help="default: as for the command"
    )
    parser.add_argument("--agents", type=int, default=BUDGETED_AGENTS, help="default: %(default)s")
    parser.add_argument("--runs", type=int, default=5, help="per median; default: %(default)s")
    parser.add_argument("--build", type=Path, default=HERE.parent / "build", help="CMake's folder")
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"of each run; default: {METHOD_SECONDS} for --methods, {ASAPP_SECONDS} for --asapp",
    )
    other_tables = parser.add_mutually_exclusive_group()
    for flag, report, job in (
        ("--delay", report_delay, f"the time that a delay of {DELAY_SECONDS} s adds with the hops"),
        ("--methods", report_methods, "what each method spends to come close to the optimum"),
        ("--block-update", report_block_update, "the CPU time of RBCD's block updates"),
        ("--asapp", report_asapp, "ASAPP's costs under delay with the published ones"),
        ("--rotations", report_rotations, "the rotation solvers with their papers"),
        ("--robust", report_robust, "outlier rejection by a team with that by one agent"),
        ("--bundle", report_bundle, "bundle adjustment with Ceres's"),
        ("--live", report_live, "replays and coarsened graphs with batch solves"),
        ("--scale", report_scale, "large teams and large graphs with small ones"),
    ):
        other_tables.add_argument(
            flag, dest="report", action="store_const", const=report, help=f"instead, compare {job}"
        )
    parser.set_defaults(report=report_comparison)
    options = parser.parse_intermixed_args()
    has_server = options.report in (report_bundle, report_rotations)
    options.topology = options.topology or ("server" if has_server else "peer")
    for name in options.names:
        if name not in known:
            parser.error(f"there is no benchmark '{name}'; choose from {', '.join(known)}")
    if options.runs < 1:
        parser.error(f"--runs is {options.runs}, but must be at least 1")
    if options.time_limit is not None and not options.time_limit > 0:
        parser.error(f"--time-limit is {options.time_limit:g}, but must be above 0")
    return options


def main() -> int:
    known = load_benchmarks()
    options = parse_options(list(known))
    benchmarks = [known[name] for name in options.names or known]
    if options.report is report_asapp and not options.names:
        benchmarks = [benchmark for benchmark in benchmarks if benchmark.asapp_cost]
    print(f"{options.agents} agents, {options.topology} topology.", end=" ")
    try:
        return 0 if options.report(benchmarks, options) else 1
    except (RunError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
