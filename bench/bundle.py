"""Bundle adjustment beside Ceres: the cost of an answer, of an iteration, and of a larger scene."""

import argparse
import json
import math
import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from programs import MEGABYTE, Benchmark, Point, Usage, measure, read_trace, run_command, team_flags
from table import Table, check_target

# An error this close to Ceres's final one, relatively, has reached it.
NEAR = 0.01
ITERATIONS = 50
MAX_UPLOADS = 0.22
SMALL_FRAMES = 100
GROWTH = 10
# "In proportion" allows this much more, for caches and for the machine's noise.
GROWTH_SLACK = 1.3
GROWTH_ITERATIONS = 20


@dataclass(frozen=True)
class TeamRun:
    usage: Usage
    pixels: float
    observations: int
    uploaded_megabytes: float
    # Summed over the agents and the server.
    peak_megabytes: float
    trace: Sequence[Point]

    @property
    def cpu_per_iteration(self) -> float:
        """Of every process, with starting, reading and writing counted in."""
        return self.usage.cpu_seconds / len(self.trace)


@dataclass(frozen=True)
class CentralRun:
    usage: Usage
    # At the start, and after each iteration.
    costs: Sequence[float]
    seconds: Sequence[float]
    # Of the solver alone.
    cpu_seconds: float

    @property
    def cpu_per_iteration(self) -> float:
        return self.cpu_seconds / len(self.costs)


def run_team(options: argparse.Namespace, scene: Path, flags: Sequence[object]) -> TeamRun:
    def once() -> TeamRun:
        usage, report = run_command(options.build, "bundle", scene, *team_flags(options), *flags)
        members = [*report["agents"], *filter(None, [report["server"]])]
        return TeamRun(
            usage=usage,
            pixels=report["fit"]["rms_error"],
            observations=report["fit"]["observations"],
            uploaded_megabytes=report["bytes"]["uploaded"] / MEGABYTE,
            peak_megabytes=sum(member["peak_memory_bytes"] for member in members) / MEGABYTE,
            trace=read_trace(report["trace"]),
        )

    runs = sorted((once() for _ in range(options.runs)), key=lambda run: run.usage.cpu_seconds)
    return runs[len(runs) // 2]


def run_central(options: argparse.Namespace, scene: Path, lenses: str) -> CentralRun:
    def once() -> CentralRun:
        command = [options.build / "bench" / "ceres_bundle", scene, lenses, ITERATIONS]
        usage, output = measure(command, {"OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1"})
        return CentralRun(usage, **json.loads(output))

    runs = sorted((once() for _ in range(options.runs)), key=lambda run: run.cpu_seconds)
    return runs[len(runs) // 2]


def answer_row(team: TeamRun, central: CentralRun) -> dict[str, object]:
    target = central.costs[-1] * (1 + NEAR) ** 2
    near = next((point for point in team.trace if point.cost <= target), None)
    ceres_near = next(
        at for at, cost in zip(central.seconds, central.costs, strict=True) if cost <= target
    )
    # The trace's clock is an agent's, so add all the rest of the command's time.
    overhead = team.usage.seconds - team.trace[-1].seconds
    return {
        "px": f"{team.pixels:.4f}",
        "Ceres px": f"{math.sqrt(2 * central.costs[-1] / team.observations):.4f}",
        "MB uploaded": f"{team.uploaded_megabytes:.2f}",
        "to 1%: iterations": near.iteration if near else "never",
        "hops": near.hops if near else "",
        "MB sent": f"{near.megabytes:.2f}" if near else "",
        "seconds": f"{overhead + near.seconds:.2f}" if near else "",
        "Ceres seconds": f"{ceres_near:.2f}",
        "CPU ms per iteration": f"{1000 * team.cpu_per_iteration:.0f}",
        "Ceres CPU ms": f"{1000 * central.cpu_per_iteration:.0f}",
    }


def report_answers(options: argparse.Namespace) -> list[bool]:
    scene = Path(os.environ.get("COVEY_DATA", "")) / "bundle" / "ladybug-49.txt"
    table = Table()
    far, heavy, slow = [], [], []
    for lenses, flags in (("held", []), ("free", ["--refine-intrinsics"])):
        central = run_central(options, scene, lenses)
        limit = ["--max-iterations", str(ITERATIONS), "--tolerance", "0", *flags]
        lazy = run_team(options, scene, limit)
        eager = run_team(options, scene, [*limit, "--lazy", 0])
        for name, team in (("default", lazy), ("--lazy 0", eager)):
            table.add({"intrinsics": lenses, "uploads": name, **answer_row(team, central)})
        if lazy.trace[-1].cost > central.costs[-1] * (1 + NEAR) ** 2:
            far.append(lenses)
        if lazy.uploaded_megabytes > MAX_UPLOADS * eager.uploaded_megabytes:
            heavy.append(lenses)
        if lazy.cpu_per_iteration > central.cpu_per_iteration:
            slow.append(lenses)
    print()
    return [
        check_target(f"Within {NEAR:.0%} of Ceres's error in {ITERATIONS} iterations", far),
        check_target(f"At most {MAX_UPLOADS:.0%} of the uploads of --lazy 0", heavy),
        check_target("No more CPU time per iteration than Ceres", slow),
    ]


def report_growth(options: argparse.Namespace) -> bool:
    print()
    table = Table()
    runs = []
    for frames in (SMALL_FRAMES, GROWTH * SMALL_FRAMES):
        with tempfile.TemporaryDirectory() as folder:
            scene = Path(folder) / "scene.txt"
            measure(
                [options.build / "covey", "generate", "cameras", "--frames", frames, "--out", scene]
            )
            team = run_team(options, scene, ["--max-iterations", GROWTH_ITERATIONS])
            central = run_central(options, scene, "held")
        runs.append(team)
        table.add(
            {
                "cameras": frames,
                "observations": team.observations,
                "px": f"{team.pixels:.4f}",
                "Ceres px": f"{math.sqrt(2 * central.costs[-1] / team.observations):.4f}",
                "CPU ms per iteration": f"{1000 * team.cpu_per_iteration:.0f}",
                "Ceres CPU ms": f"{1000 * central.cpu_per_iteration:.0f}",
                "team's peak MB": f"{team.peak_megabytes:.0f}",
                "Ceres peak MB": f"{central.usage.peak_megabytes:.0f}",
            }
        )
    print()
    small, large = runs
    ratios = {
        "time": large.cpu_per_iteration / small.cpu_per_iteration,
        "memory": large.peak_megabytes / small.peak_megabytes,
    }
    most = GROWTH_SLACK * large.observations / small.observations
    figures = " and ".join(f"{name} x {ratio:.1f}" for name, ratio in ratios.items())
    missed_on = [name for name, ratio in ratios.items() if ratio > most]
    return check_target(f"In proportion at {GROWTH} times the observations ({figures})", missed_on)


def report_bundle(_: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    print(f"Median of {options.runs} runs, on ladybug-49 and then on generated scenes.\n")
    return all([*report_answers(options), report_growth(options)])
