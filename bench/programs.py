"""Runs Covey, Ceres and GTSAM as whole commands, and measures them from outside."""

import argparse
import csv
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
MEGABYTE = 1e6
BUDGETED_AGENTS = 5
# A cost this close to the optimum, relatively, has reached it.
ACCURACY = 1e-5
# The peers' relative tolerances, loosest first, in half decades.
TOLERANCES = tuple(10 ** (-step / 2) for step in range(4, 21))
# Covey's exit codes that come with a result: finished, and stopped early.
COVEY_RESULT_CODES = (0, 3)


class RunError(Exception):
    """A program ended without a result."""


@dataclass(frozen=True)
class Benchmark:
    """A row of reference.csv. The budgets are for five robots, and a default solve unless said."""

    name: str
    poses: int
    optimum: float
    max_iterations: int
    max_hops: int
    max_megabytes: float
    # For RBCD++ to come within 1e-3 of the optimum from the two-stage start.
    max_rbcd_iterations: int | None
    # ASAPP's published cost after a minute under delay.
    asapp_cost: float | None

    @property
    def path(self) -> Path:
        return Path(os.environ.get("COVEY_DATA", "")) / "benchmarks" / f"{self.name}.g2o"

    def error(self, cost: float) -> float:
        return cost / self.optimum - 1

    def is_solved_by(self, cost: float) -> bool:
        return abs(self.error(cost)) <= ACCURACY


@dataclass(frozen=True)
class Usage:
    seconds: float
    # Of the largest process among the command and the descendants that were waited for.
    peak_megabytes: float
    # Of all of those together.
    cpu_seconds: float


@dataclass(frozen=True)
class Point:
    """A run so far."""

    iteration: int
    hops: int
    megabytes: float
    seconds: float
    cost: float


@dataclass(frozen=True)
class CoveyRun:
    usage: Usage
    status: str
    cost: float
    iterations: int
    hops: int
    megabytes: float
    trace: Sequence[Point]

    @property
    def seconds(self) -> float:
        return self.usage.seconds


@dataclass(frozen=True)
class PeerRun:
    seconds: float
    cost: float
    iterations: int


def load_benchmarks() -> dict[str, Benchmark]:
    with (HERE / "reference.csv").open(newline="") as file:
        return {
            row["name"]: Benchmark(
                name=row["name"],
                poses=int(row["poses"]),
                optimum=float(row["optimum"]),
                max_iterations=int(row["max_iterations"]),
                max_hops=int(row["max_hops"]),
                max_megabytes=float(row["max_megabytes"]),
                max_rbcd_iterations=int(row["max_rbcd_iterations"] or 0) or None,
                asapp_cost=float(row["asapp_cost"] or 0) or None,
            )
            for row in csv.DictReader(file)
        }


def measure(
    command: Sequence[object],
    variables: Mapping[str, str] | None = None,
    good_codes: Sequence[int] = (0,),
) -> tuple[Usage, str]:
    """Runs a command to its end, and returns what it used and what it printed."""
    words = [str(word) for word in command]
    environment = {**os.environ, **(variables or {})}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=errors, env=environment)
        _, status, resources = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in good_codes:
            cause = errors.read().strip()
            raise RunError(f"{shlex.join(words)} exited with {process.returncode}: {cause}")
        cpu_seconds = resources.ru_utime + resources.ru_stime
        return Usage(seconds, resources.ru_maxrss * 1024 / MEGABYTE, cpu_seconds), output.read()


def memory_floor() -> float:
    """A child starts with this script's peak memory as its own, so no reading can be lower."""
    return measure(["true"])[0].peak_megabytes


def team_flags(options: argparse.Namespace) -> list[str]:
    return ["--topology", options.topology, "--agents", str(options.agents)]


def read_trace(trace: Sequence[Mapping[str, Any]]) -> list[Point]:
    return [
        Point(at["iteration"], at["hops"], at["bytes"] / MEGABYTE, at["seconds"], at["cost"])
        for at in trace
        if at["cost"] is not None
    ]


def run_command(build: Path, *arguments: object) -> tuple[Usage, dict[str, Any]]:
    """Returns the command's report."""
    with tempfile.TemporaryDirectory() as out:
        command = [build / "covey", *arguments, "--out", out, "--quiet"]
        usage, _ = measure(command, good_codes=COVEY_RESULT_CODES)
        return usage, json.loads((Path(out) / "report.json").read_text())


def run_covey(build: Path, benchmark: Benchmark, flags: Sequence[str]) -> CoveyRun:
    usage, report = run_command(build, "solve", benchmark.path, *flags)
    return CoveyRun(
        usage=usage,
        status=report["status"],
        cost=report["cost"],
        iterations=report["iterations"],
        hops=report["hops"],
        megabytes=report["bytes"]["sent"] / MEGABYTE,
        trace=read_trace(report["trace"]),
    )


def run_ceres(build: Path, benchmark: Benchmark, threads: int, tolerance: float) -> PeerRun:
    # CHOLMOD and OpenBLAS start threads of their own, whatever Ceres is told.
    variables = dict.fromkeys(("OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS"), str(threads))
    with tempfile.TemporaryDirectory() as out:
        program = build / "bench" / "ceres_peer"
        command = [program, benchmark.path, Path(out) / "solution.g2o", threads, tolerance]
        usage, output = measure(command, variables)
    return PeerRun(usage.seconds, **json.loads(output))


def run_gtsam(benchmark: Benchmark, tolerance: float) -> PeerRun:
    with tempfile.TemporaryDirectory() as out:
        program = [sys.executable, HERE / "gtsam_peer.py"]
        _, output = measure([*program, benchmark.path, Path(out) / "solution.g2o", tolerance])
    return PeerRun(**json.loads(output))


def loosest_tolerance(run: Callable[[float], PeerRun], optimum: float) -> float:
    """The stopping rule with which a peer just gets there: a favour that no user could do it."""
    for tolerance in TOLERANCES:
        if abs(run(tolerance).cost / optimum - 1) <= ACCURACY:
            return tolerance
    raise RunError(f"a peer does not reach the cost {optimum}")
