"""What the parts of the radio benchmark share: their inputs, and running a team once."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from programs import RunError
from radio_network import Network, open_network
from radio_team import Job, Team, TeamResult

NO_RESULT = "(no result)"
Cell = TypeVar("Cell")
Outcome = TypeVar("Outcome")


def make_job(options: argparse.Namespace, name: str) -> Job:
    """A name is that of an input, and then that of a method if it is not the default."""
    covey, data = options.covey, Path(os.environ["COVEY_DATA"])
    graph, *method = name.split()
    if graph == "kitti00-5":
        return Job(covey, data / "teams" / graph, agents=5)
    if graph == "ladybug":
        return Job(covey, data / "bundle" / "ladybug-49.txt", has_server=True)
    flags = ("--method", *method) if method else ()
    return Job(covey, data / "benchmarks" / f"{graph}.g2o", flags)


def make_team(options: argparse.Namespace, label: str, job: Job, network: Network) -> Team:
    keep = options.keep and options.keep / re.sub(r"[^\w+]+", "-", label)
    return Team(job, network.hosts, options.cap, keep)


def run_team(
    options: argparse.Namespace, label: str, job: Job, loss_percent: int = 0, delay_ms: int = 0
) -> TeamResult:
    with (
        open_network(job.members, loss_percent, delay_ms) as network,
        make_team(options, label, job, network) as team,
    ):
        return team.run()


def median_run(options: argparse.Namespace, run: Callable[[int], TeamResult]) -> TeamResult:
    """Returns the run of median time. Every run must certify."""
    results = [run(repeat) for repeat in range(options.runs)]
    for result in results:
        if result.status != "certified":
            raise RunError(f"a run ended {result.status}: {result.report['reason']}")
    return sorted(results, key=lambda result: result.seconds)[len(results) // 2]


def each_cell(
    cells: Iterable[Cell], run: Callable[[Cell], Outcome], failed: list[str], jobs: int = 1
) -> Iterator[tuple[Cell, Outcome]]:
    """Runs several cells at once, and yields them in order. A failed one is only reported."""
    with ThreadPoolExecutor(jobs) as pool:
        for cell, future in [(cell, pool.submit(run, cell)) for cell in cells]:
            try:
                yield cell, future.result()
            except (RunError, OSError) as error:
                label = " ".join(map(str, cell)) if isinstance(cell, tuple) else str(cell)
                print(f"radio: {label}: {error}", file=sys.stderr, flush=True)
                failed.append(f"{label} {NO_RESULT}")
