"""Prints Covey's results on the standard pose graphs as Markdown, beside their budgets and Ceres.

Exits 0 if every target is met, and 1 if not.
"""

import argparse
import statistics
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from bundle import report_bundle
from live import report_live
from methods import ASAPP_SECONDS, METHOD_SECONDS, report_asapp, report_block_update, report_methods
from programs import (
    ACCURACY,
    BUDGETED_AGENTS,
    HERE,
    Benchmark,
    CeresRun,
    CoveyRun,
    RunError,
    load_benchmarks,
    loosest_tolerance,
    memory_floor,
    run_ceres,
    run_covey,
    team_flags,
)
from rotations import report_rotations
from table import Table, verdict

# Smaller graphs mostly time the start of a process.
TIMED_ABOVE_POSES = 2000
MAX_PEAK_MEGABYTES = 250
CERES_THREADS = (1, 2)
DELAY_SECONDS = 0.1
DELAY_TOLERANCE = 0.25

Run = TypeVar("Run", CoveyRun, CeresRun)


@dataclass(frozen=True)
class Comparison:
    benchmark: Benchmark
    covey_runs: Sequence[CoveyRun]
    ceres: CeresRun
    ceres_threads: int

    @property
    def covey(self) -> CoveyRun:
        return median_run(self.covey_runs)

    @property
    def peak_megabytes(self) -> float:
        return max(run.usage.peak_megabytes for run in self.covey_runs)

    @property
    def time_ratio(self) -> float:
        return self.covey.usage.seconds / self.ceres.usage.seconds


# What each run must meet.
Target = tuple[str, Callable[[Benchmark, CoveyRun], bool]]
TARGETS: Sequence[Target] = (
    ("Certified", lambda _, run: run.status == "certified"),
    (f"Within {ACCURACY:g} of the optimum", lambda graph, run: graph.is_solved_by(run.cost)),
    (
        f"No process above {MAX_PEAK_MEGABYTES} MB",
        lambda _, run: run.usage.peak_megabytes <= MAX_PEAK_MEGABYTES,
    ),
)
BUDGETS: Sequence[Target] = (
    ("Inside the iteration budget", lambda graph, run: run.iterations <= graph.max_iterations),
    ("Inside the hop budget", lambda graph, run: run.hops <= graph.max_hops),
    ("Inside the byte budget", lambda graph, run: run.megabytes <= graph.max_megabytes),
)


def median_run(runs: Iterable[Run]) -> Run:
    ordered = sorted(runs, key=lambda run: run.usage.seconds)
    return ordered[len(ordered) // 2]


def compare(benchmark: Benchmark, options: argparse.Namespace) -> Comparison:
    tolerance = loosest_tolerance(options.build, benchmark)
    covey_runs = []
    ceres_runs: dict[int, list[CeresRun]] = {threads: [] for threads in CERES_THREADS}
    # In turns, so that a busy spell on the machine slows both.
    for _ in range(options.runs):
        covey_runs.append(run_covey(options.build, benchmark, team_flags(options)))
        for threads, runs in ceres_runs.items():
            runs.append(run_ceres(options.build, benchmark, threads, tolerance))
    fastest = min(CERES_THREADS, key=lambda threads: median_run(ceres_runs[threads]).usage.seconds)
    return Comparison(benchmark, covey_runs, median_run(ceres_runs[fastest]), fastest)


def comparison_row(result: Comparison) -> dict[str, object]:
    graph, covey, ceres = result.benchmark, result.covey, result.ceres
    at_most = "≤ " if result.peak_megabytes <= memory_floor() else ""
    return {
        "graph": graph.name,
        "poses": graph.poses,
        "status": covey.status,
        "cost": f"{covey.cost:.9g}",
        "above optimum": f"{graph.error(covey.cost):.1e}",
        "iterations / budget": f"{covey.iterations} / {graph.max_iterations}",
        "hops / budget": f"{covey.hops} / {graph.max_hops}",
        "MB sent / budget": f"{covey.megabytes:.2f} / {graph.max_megabytes:g}",
        "peak MB": f"{at_most}{result.peak_megabytes:.0f}",
        "seconds": f"{covey.usage.seconds:.3f}",
        "Ceres seconds": f"{ceres.usage.seconds:.3f}",
        "Ceres cost": f"{ceres.cost:.9g}",
        "Ceres iterations": ceres.iterations,
        "Ceres threads": result.ceres_threads,
        "time ratio": f"{result.time_ratio:.2f}",
    }


def speed_verdict(results: Sequence[Comparison]) -> bool:
    ratios = [each.time_ratio for each in results if each.benchmark.poses > TIMED_ABOVE_POSES]
    if not ratios:
        return True
    mean = statistics.geometric_mean(ratios)
    print(
        f"- No slower than Ceres: {'met' if mean <= 1 else '**missed**'}; the geometric mean of the"
        f" time ratio is {mean:.2f} over the {len(ratios)} graphs above {TIMED_ABOVE_POSES} poses"
    )
    return mean <= 1


def report_comparison(benchmarks: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    print(f"Median of {options.runs} runs.\n")
    table = Table()
    results = []
    for benchmark in benchmarks:
        results.append(compare(benchmark, options))
        table.add(comparison_row(results[-1]))
    print()
    is_budgeted = options.agents == BUDGETED_AGENTS
    met = []
    for target, holds in [*TARGETS, *(BUDGETS if is_budgeted else ())]:
        missed_on = [
            result.benchmark.name
            for result in results
            if not all(holds(result.benchmark, run) for run in result.covey_runs)
        ]
        met.append(verdict(target, missed_on))
    if is_budgeted:
        met.append(speed_verdict(results))
    else:
        print(f"- Budgets and speed are judged only with {BUDGETED_AGENTS} agents")
    return all(met)


def report_delay(benchmarks: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    print(f"Median of {options.runs} runs without the delay, and one with it.\n")
    flags = team_flags(options)
    table = Table()
    missed_on = []
    for benchmark in benchmarks:
        ideal = median_run(run_covey(options.build, benchmark, flags) for _ in range(options.runs))
        delayed = run_covey(options.build, benchmark, [*flags, "--delay", f"{DELAY_SECONDS}s"])
        added = delayed.usage.seconds - ideal.usage.seconds
        expected = delayed.hops * DELAY_SECONDS
        if delayed.status != "certified" or abs(added - expected) > DELAY_TOLERANCE * expected:
            missed_on.append(benchmark.name)
        table.add(
            {
                "graph": benchmark.name,
                "status": delayed.status,
                "hops": delayed.hops,
                "seconds, no delay": f"{ideal.usage.seconds:.2f}",
                "seconds added": f"{added:.2f}",
                "hops x delay": f"{expected:.2f}",
                "ratio": f"{added / expected:.2f}" if expected else "",
            }
        )
    print()
    target = f"Certified, and {DELAY_SECONDS} s added per hop to within {DELAY_TOLERANCE:.0%}"
    return verdict(target, missed_on)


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
        ("--bundle", report_bundle, "bundle adjustment with Ceres's"),
        ("--live", report_live, "replays and coarsened graphs with batch solves"),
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
