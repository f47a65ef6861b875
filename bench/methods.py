"""The methods side by side, and ASAPP beside its published costs."""

import argparse
import subprocess
from collections.abc import Sequence
from itertools import takewhile

from programs import BUDGETED_AGENTS, Benchmark, CoveyRun, Point, run_covey, team_flags
from table import Table, check_target

METHODS = ("newton", "rbcd", "rbcd++", "asapp")
GAPS = {"1e-3": 1e-3, "1e-6": 1e-6}
BUDGETED_METHOD = "rbcd++"
BUDGETED_GAP = "1e-3"
METHOD_SECONDS = 20
# The methods stop by the gap that they are asked for, which must be finer than any measured here.
RACE_FLAGS = ("--init", "two-stage", "--certify", "none", "--gap", "1e-7")

# The setting of table 5.1 in Tian's PhD thesis (2023).
ASAPP_DELAY = "100ms"
ASAPP_SECONDS = 60
# That table's costs before ASAPP's first step. Covey's initialisation gives lower ones.
PUBLISHED_INITIAL_COSTS = {
    "csail": 36.10,
    "intel": 1205.9,
    "manhattan": 1187.2,
    "garage": 4.477,
    "sphere": 3075.7,
    "torus": 25812,
    "cubicle": 916.2,
}

# A quarter of what the authors' code took on a similar machine.
BLOCK_UPDATE_TARGET = ("sphere", 0.010)


def arrival(benchmark: Benchmark, run: CoveyRun, gap: float) -> Point | None:
    """The point from which the run stays within the gap, its written solution included.

    An asynchronous team's view of its own cost is stale, so one low reading is not enough.
    """
    end = Point(run.iterations, run.hops, run.megabytes, run.usage.seconds, run.cost)
    backwards = reversed([*run.trace, end])
    within = list(takewhile(lambda point: benchmark.error(point.cost) <= gap, backwards))
    return within[-1] if within else None


def arrival_cells(gap: str, point: Point | None) -> dict[str, object]:
    return {
        f"iterations to {gap}": point.iteration if point else "over",
        f"hops to {gap}": point.hops if point else "",
        f"MB to {gap}": f"{point.megabytes:.2f}" if point else "",
        f"seconds to {gap}": f"{point.seconds:.2f}" if point else "",
    }


def report_methods(benchmarks: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    limit = options.time_limit or METHOD_SECONDS
    print(f'One run each from the two-stage start; "over" is not reached in {limit:g} s.\n')
    flags = [*team_flags(options), *RACE_FLAGS, "--time-limit", str(limit)]
    table = Table()
    in_budget = {}
    for benchmark in benchmarks:
        for method in METHODS:
            run = run_covey(options.build, benchmark, [*flags, "--method", method])
            arrivals = {name: arrival(benchmark, run, gap) for name, gap in GAPS.items()}
            row: dict[str, object] = {"graph": benchmark.name, "method": method, "budget": ""}
            budget = benchmark.max_rbcd_iterations
            if budget and method == BUDGETED_METHOD and options.agents == BUDGETED_AGENTS:
                point = arrivals[BUDGETED_GAP]
                in_budget[benchmark.name] = point is not None and point.iteration <= budget
                row["budget"] = f"{budget}: {'met' if in_budget[benchmark.name] else '**missed**'}"
            for name, point in arrivals.items():
                row |= arrival_cells(name, point)
            table.add(row | {"above optimum at the end": f"{benchmark.error(run.cost):.1e}"})
    if not in_budget:
        return True
    print()
    target = f"{BUDGETED_METHOD} within {BUDGETED_GAP} inside its iteration budget"
    return check_target(target, [name for name, met in in_budget.items() if not met])


def report_block_update(benchmarks: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    print("Mean CPU time of the first ten block updates of each of five robots.\n")
    table = Table()
    seconds = {}
    for benchmark in benchmarks:
        command = [options.build / "bench" / "block_update", benchmark.path]
        seconds[benchmark.name] = float(subprocess.check_output(command))
        table.add({"graph": benchmark.name, "milliseconds": f"{1e3 * seconds[benchmark.name]:.2f}"})
    name, most = BLOCK_UPDATE_TARGET
    if name not in seconds:
        return True
    print()
    return check_target(
        f"At most {1e3 * most:g} ms on {name}", [name] if seconds[name] > most else []
    )


def report_asapp(benchmarks: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    limit = options.time_limit or ASAPP_SECONDS
    print(f"ASAPP at a delay of {ASAPP_DELAY} for up to {limit:g} s, its start included.\n")
    flags = ["--method", "asapp", "--delay", ASAPP_DELAY, "--time-limit", str(limit)]
    table = Table()
    missed_on = []
    for benchmark in benchmarks:
        run = run_covey(options.build, benchmark, [*team_flags(options), *flags])
        # A trace begins with the cost before the first step. In a longer run, that entry may
        # already include the neighbours' progress.
        one_step = [*team_flags(options), *flags, "--max-iterations", "1"]
        initial = run_covey(options.build, benchmark, one_step).trace[:1]
        if benchmark.asapp_cost and run.cost > benchmark.asapp_cost:
            missed_on.append(benchmark.name)
        table.add(
            {
                "graph": benchmark.name,
                "status": run.status,
                "initial cost": f"{initial[0].cost:.5g}" if initial else "",
                "published initial cost": PUBLISHED_INITIAL_COSTS.get(benchmark.name, ""),
                "cost": f"{run.cost:.7g}",
                "published cost": f"{benchmark.asapp_cost:g}" if benchmark.asapp_cost else "",
                "above optimum": f"{benchmark.error(run.cost):.1e}",
                "iterations": run.iterations,
                "MB sent": f"{run.megabytes:.1f}",
                "seconds": f"{run.usage.seconds:.1f}",
            }
        )
    print()
    return check_target("No higher than the published cost", missed_on)
