"""Replays and coarsened graphs, beside a batch solve of the same mission."""

import argparse
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from programs import ACCURACY, MEGABYTE, Benchmark, measure, run_command
from table import Table, check_target

MISSIONS = {
    "kitti00-5": ("teams/kitti00-5",),
    "sphere": ("benchmarks/sphere.g2o",),
    "tunnels": ("teams/tunnels", "--robust"),
}
REPLAY = "30s"
# The tolerance of an incremental update, which computes no certificate either.
LIKE_AN_UPDATE = ("--gap", "0.1", "--certify", "none")
ROBUST_ACCURACY = 0.05
# The same graph in few updates and in many.
MEMORY_REPLAYS = ("1s", "120s")
MAX_MEMORY_GROWTH = 1.25
SPACINGS = ("2m", "5m", "10m")


def mission(name: str) -> list[object]:
    path, *flags = MISSIONS[name]
    return [Path(os.environ["COVEY_DATA"]) / path, *flags]


def solve(options: argparse.Namespace, name: str, *flags: object) -> dict[str, Any]:
    topology = ("--topology", options.topology)
    return run_command(options.build, "solve", *mission(name), *topology, *flags)[1]


def peak_megabytes(report: dict[str, Any]) -> float:
    return float(max(agent["peak_memory_bytes"] for agent in report["agents"]) / MEGABYTE)


def report_replays(options: argparse.Namespace) -> list[bool]:
    table = Table()
    astray = []
    slow = []
    for name in MISSIONS:
        batch = solve(options, name)
        rough = solve(options, name, *LIKE_AN_UPDATE)
        live = solve(options, name, "--replay", REPLAY)
        updates = live["updates"]
        table.add(
            {
                "mission": name,
                "batch cost": f"{batch['cost']:.7g}",
                "replayed cost": f"{live['cost']:.7g}",
                "status": live["status"],
                "batch hops": batch["hops"],
                "batch hops at an update's tolerance": rough["hops"],
                "batch MB": f"{batch['bytes']['sent'] / MEGABYTE:.1f}",
                "updates": updates["count"],
                "median hops": updates["median_hops"],
                "max hops": updates["most_hops"],
                "MB": f"{live['bytes']['sent'] / MEGABYTE:.1f}",
            }
        )
        allowed = ROBUST_ACCURACY if batch["loop_closures"] else ACCURACY
        if live["status"] != "certified" or live["cost"] > batch["cost"] * (1 + allowed):
            astray.append(name)
        if 2 * updates["median_hops"] > batch["hops"]:
            slow.append(name)
    print()
    return [
        check_target("a replay ends at the batch cost", astray),
        check_target("the median update takes at most half the hops of a batch solve", slow),
    ]


def report_memory(options: argparse.Namespace) -> bool:
    print()
    table = Table()
    peaks = []
    for length in MEMORY_REPLAYS:
        live = solve(options, "kitti00-5", "--replay", length)
        peaks.append(peak_megabytes(live))
        table.add(
            {
                "replay": length,
                "updates of all kinds": live["epochs"],
                "peak MB": f"{peaks[-1]:.1f}",
            }
        )
    print()
    grows = peaks[-1] > MAX_MEMORY_GROWTH * peaks[0]
    return check_target(
        "memory does not grow with the number of updates", ["kitti00-5"] if grows else []
    )


def report_coarsening(options: argparse.Namespace) -> None:
    print()
    table = Table()
    for name in ("kitti00-5", "tunnels"):
        with tempfile.TemporaryDirectory() as full:
            measure([options.build / "covey", "solve", *mission(name), "--out", full])
            reference = Path(full) / "solution.g2o"
            for spacing in ("none", *SPACINGS):
                run = solve(options, name, "--coarsen", spacing, "--reference", reference)
                error = run["trajectory_error"]
                table.add(
                    {
                        "mission": name,
                        "spacing": spacing,
                        "poses solved": run["solved_poses"] or error["poses"],
                        "metres from the full solution": f"{error['translation_rmse']:.2f}",
                        "degrees": f"{error['rotation_rmse_degrees']:.2f}",
                        "MB": f"{run['bytes']['sent'] / MEGABYTE:.2f}",
                    }
                )


def report_live(_: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    print(f"One run each; a replay takes {REPLAY}. Teams are those of the files.\n")
    targets_met = [*report_replays(options), report_memory(options)]
    report_coarsening(options)
    return all(targets_met)
