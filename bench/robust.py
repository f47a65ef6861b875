"""Outlier rejection by a team, beside the same algorithm in a single agent."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from programs import MEGABYTE, Benchmark, run_command
from table import Table, check_target

MISSIONS = {
    "tunnels": "teams/tunnels",
    "kitti00-2": "teams/kitti00-2",
    "grid-30": "outliers/grid-30/measurements.g2o",
}
# The team's truncated cost may be this many times a single agent's.
MAX_COST_RATIO = 1.02


def report_robust(_: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    print("One run each. A team of files keeps its own robots.\n")
    table = Table()
    missed_on = []
    for name, path in MISSIONS.items():
        solve = ("solve", Path(os.environ["COVEY_DATA"]) / path, "--robust")
        team = run_command(options.build, *solve, "--topology", options.topology)[1]
        single = run_command(options.build, *solve, "--agents", 1)[1]
        table.add(
            {
                "data": name,
                "agents": len(team["agents"]),
                "loop closures": sum(team["loop_closures"].values()),
                "truncated cost": f"{team['cost']:.1f}",
                "inliers": team["loop_closures"]["kept"],
                "hops": team["hops"],
                "MB sent": f"{team['bytes']['sent'] / MEGABYTE:.1f}",
                "one agent: truncated cost": f"{single['cost']:.1f}",
                "one agent: inliers": single["loop_closures"]["kept"],
            }
        )
        if team["cost"] > MAX_COST_RATIO * single["cost"]:
            missed_on.append(name)
    print()
    return check_target(f"At most {MAX_COST_RATIO} times the cost of one agent", missed_on)
