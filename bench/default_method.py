"""The default `covey solve`: beside its budgets, Ceres and GTSAM, and under delay."""

import argparse
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from programs import (
    ACCURACY,
    BUDGETED_AGENTS,
    TOLERANCES,
    Benchmark,
    CoveyRun,
    PeerRun,
    loosest_tolerance,
    memory_floor,
    run_ceres,
    run_covey,
    run_gtsam,
    team_flags,
)
from table import Table, check_target

# Smaller graphs mostly time the start of a process.
TIMED_ABOVE_POSES = 2000
MAX_TIME_RATIO = 0.5
MAX_PEAK_MEGABYTES = 250
# Tighter than the budgets of reference.csv.
AIMED_HOPS = {"csail": 60, "intel": 60, "kitti00": 60, "ais2klinik": 600}
USUAL_AIMED_HOPS = 120
AIMED_SHARE_OF_BYTES = 2 / 3
CERES_THREADS = (1, 2)
DELAY_SECONDS = 0.1
DELAY_TOLERANCE = 0.25

Run = TypeVar("Run", CoveyRun, PeerRun)


@dataclass(frozen=True)
class Comparison:
    benchmark: Benchmark
    covey_runs: Sequence[CoveyRun]
    ceres: PeerRun
    ceres_threads: int
    gtsam: PeerRun

    @property
    def covey(self) -> CoveyRun:
        return median_run(self.covey_runs)

    @property
    def peak_megabytes(self) -> float:
        return max(run.usage.peak_megabytes for run in self.covey_runs)

    @property
    def time_ratio(self) -> float:
        return self.covey.seconds / min(self.ceres.seconds, self.gtsam.seconds)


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
    (
        "Inside the tighter aim for hops",
        lambda graph, run: run.hops <= AIMED_HOPS.get(graph.name, USUAL_AIMED_HOPS),
    ),
    (
        "Under two thirds of the byte budget",
        lambda graph, run: run.megabytes < AIMED_SHARE_OF_BYTES * graph.max_megabytes,
    ),
)


def median_run(runs: Iterable[Run]) -> Run:
    ordered = sorted(runs, key=lambda run: run.seconds)
    return ordered[len(ordered) // 2]


def compare(benchmark: Benchmark, options: argparse.Namespace) -> Comparison:
    ceres = partial(run_ceres, options.build, benchmark)
    ceres_tolerance = loosest_tolerance(partial(ceres, 1), benchmark.optimum)
    gtsam = partial(run_gtsam, benchmark)
    gtsam_tolerance = loosest_tolerance(gtsam, gtsam(TOLERANCES[-1]).cost)
    covey_runs = []
    gtsam_runs = []
    ceres_runs: dict[int, list[PeerRun]] = {threads: [] for threads in CERES_THREADS}
    # In turns, so that a busy spell on the machine slows all.
    for _ in range(options.runs):
        covey_runs.append(run_covey(options.build, benchmark, team_flags(options)))
        for threads, runs in ceres_runs.items():
            runs.append(ceres(threads, ceres_tolerance))
        gtsam_runs.append(gtsam(gtsam_tolerance))
    fastest = min(CERES_THREADS, key=lambda threads: median_run(ceres_runs[threads]).seconds)
    return Comparison(
        benchmark, covey_runs, median_run(ceres_runs[fastest]), fastest, median_run(gtsam_runs)
    )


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
        "seconds": f"{covey.seconds:.3f}",
        "Ceres seconds": f"{ceres.seconds:.3f}",
        "Ceres cost": f"{ceres.cost:.9g}",
        "Ceres iterations": ceres.iterations,
        "Ceres threads": result.ceres_threads,
        "GTSAM seconds": f"{result.gtsam.seconds:.3f}",
        "GTSAM cost": f"{result.gtsam.cost:.9g}",
        "GTSAM iterations": result.gtsam.iterations,
        "time ratio": f"{result.time_ratio:.2f}",
    }


def speed_verdict(results: Sequence[Comparison]) -> bool:
    ratios = [each.time_ratio for each in results if each.benchmark.poses > TIMED_ABOVE_POSES]
    if not ratios:
        return True
    mean = statistics.geometric_mean(ratios)
    is_met = mean <= MAX_TIME_RATIO
    print(
        f"- Time ratio at most {MAX_TIME_RATIO}: {'met' if is_met else '**missed**'};"
        f" the geometric mean is {mean:.2f} over the {len(ratios)} graphs above"
        f" {TIMED_ABOVE_POSES} poses"
    )
    return is_met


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
        met.append(check_target(target, missed_on))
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
        added = delayed.seconds - ideal.seconds
        expected = delayed.hops * DELAY_SECONDS
        if delayed.status != "certified" or abs(added - expected) > DELAY_TOLERANCE * expected:
            missed_on.append(benchmark.name)
        table.add(
            {
                "graph": benchmark.name,
                "status": delayed.status,
                "hops": delayed.hops,
                "seconds, no delay": f"{ideal.seconds:.2f}",
                "seconds added": f"{added:.2f}",
                "hops x delay": f"{expected:.2f}",
                "ratio": f"{added / expected:.2f}" if expected else "",
            }
        )
    print()
    target = f"Certified, and {DELAY_SECONDS} s added per hop to within {DELAY_TOLERANCE:.0%}"
    return check_target(target, missed_on)
