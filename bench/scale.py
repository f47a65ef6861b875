"""How a default solve grows with the team and with the graph."""

import argparse
import statistics
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from programs import MEGABYTE, Benchmark, Usage, load_benchmarks, measure, run_command
from table import Table, check_target

TEAM_SIZES = (5, 16, 64)
MAX_ITERATIONS = 60
CITY_AGENTS = 16
CITY_POSES = (10_000, 100_000)
# The second is the generator's default.
ROTATION_NOISE_DEGREES = (1, 3)
MAX_TIME_GROWTH = 15
MAX_MEMORY_GROWTH = 12
CITY_SECONDS = 30


@dataclass(frozen=True)
class Run:
    usage: Usage
    report: dict[str, Any]

    @property
    def is_certified(self) -> bool:
        return bool(self.report["status"] == "certified")

    @property
    def team_megabytes(self) -> float:
        members = [*self.report["agents"], *filter(None, [self.report["server"]])]
        return float(sum(member["peak_memory_bytes"] for member in members) / MEGABYTE)

    def cells(self) -> dict[str, object]:
        return {
            "status": self.report["status"],
            "iterations": self.report["iterations"],
            "hops": self.report["hops"],
            "MB sent": f"{self.report['bytes']['sent'] / MEGABYTE:.1f}",
            "seconds": f"{self.usage.seconds:.2f}",
            "team's peak MB": f"{self.team_megabytes:.0f}",
            "largest peak MB": f"{self.usage.peak_megabytes:.0f}",
        }


def solve(options: argparse.Namespace, graph: Path, agents: int) -> Run:
    """The run of median time, or the first that ends without a proof."""
    limit = f"{options.time_limit or CITY_SECONDS}s"
    flags = ("--topology", options.topology, "--agents", agents, "--time-limit", limit)
    runs: list[Run] = []
    for _ in range(options.runs):
        runs.append(Run(*run_command(options.build, "solve", graph, *flags)))
        if not runs[-1].is_certified:
            return runs[-1]
    median = statistics.median_low(run.usage.seconds for run in runs)
    return next(run for run in runs if run.usage.seconds == median)


def solve_city(options: argparse.Namespace, poses: int, degrees: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        city = Path(folder) / "city.g2o"
        size = ("--agents", CITY_AGENTS, "--poses", poses // CITY_AGENTS)
        flags = ("--dimension", 2, "--rotation-noise", degrees, "--out", city)
        measure([options.build / "covey", "generate", "city", *size, *flags])
        return solve(options, city, CITY_AGENTS)


def report_teams(options: argparse.Namespace) -> bool:
    table = Table()
    missed_on = []
    for agents in TEAM_SIZES:
        run = solve(options, load_benchmarks()["sphere"].path, agents)
        table.add({"agents on sphere": agents, **run.cells()})
        if not run.is_certified or run.report["iterations"] > MAX_ITERATIONS:
            missed_on.append(f"{agents} agents")
    print()
    return check_target(f"Certified in at most {MAX_ITERATIONS} iterations", missed_on)


def report_cities(options: argparse.Namespace) -> bool:
    print()
    table = Table()
    missed_on = []
    for degrees in ROTATION_NOISE_DEGREES:
        small, large = (solve_city(options, poses, degrees) for poses in CITY_POSES)
        for poses, run in zip(CITY_POSES, (small, large), strict=True):
            table.add({"degrees of noise": degrees, "poses": poses, **run.cells()})
        slower = large.usage.seconds / small.usage.seconds
        larger = large.team_megabytes / small.team_megabytes
        if not (small.is_certified and large.is_certified):
            missed_on.append(f"noise {degrees} (no proof)")
        elif slower > MAX_TIME_GROWTH or larger > MAX_MEMORY_GROWTH:
            missed_on.append(f"noise {degrees} ({slower:.1f} and {larger:.1f} times)")
    print()
    target = f"At most {MAX_TIME_GROWTH} times the time and {MAX_MEMORY_GROWTH} times the memory"
    return check_target(target, missed_on)


def report_scale(_: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    print(f"Median of {options.runs} runs, but with teams of its own; a city has {CITY_AGENTS}.\n")
    return all([report_teams(options), report_cities(options)])
