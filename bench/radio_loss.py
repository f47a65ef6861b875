"""What real loss and delay cost a team, and what a clean link costs it."""

import argparse
from dataclasses import replace

from programs import ACCURACY
from radio_bench import each_cell, make_job, run_team
from radio_team import TeamResult
from table import Table, check_target

# Each run's cost may differ from that on a clean network by this much, relatively.
TOLERANCES = {
    "intel": ACCURACY,
    "sphere": ACCURACY,
    "kitti00-5": ACCURACY,
    "intel rbcd++": 1e-4,
    "intel asapp": 1e-3,
    "ladybug": 1e-4,
}
CERTIFIED = ("intel", "sphere", "kitti00-5")
LOSSES = (10, 30, 45)
MAX_SECONDS = {("intel", 45): 10, ("sphere", 45): 20}
DELAY_MS, DELAY_LOSS, MAX_DELAY_RATIO = 100, 45, 3
CLEAN_RUNS = ("csail", "intel", "sphere", "intel rbcd++")
MAX_BYTES_RATIO = 1.05


def report_loss(options: argparse.Namespace) -> bool:
    print("Teams with keys under real loss. Seconds run from the first start to the last exit.\n")
    names = [name for name in TOLERANCES if name in (options.only or TOLERANCES)]
    losses = sorted({0, *(options.losses or LOSSES)})
    table, wrong = Table(), list[str]()
    seconds: dict[tuple[str, int], float] = {}
    clean: dict[str, TeamResult] = {}

    def run(cell: tuple[str, int]) -> TeamResult:
        name, loss = cell
        return run_team(options, f"loss {name} {loss}", make_job(options, name), loss)

    for (name, loss), result in each_cell([(n, p) for n in names for p in losses], run, wrong):
        usual = clean.setdefault(name, result)
        error = result.cost / usual.cost - 1
        table.add(
            {
                "run": name,
                "loss": f"{loss}%",
                "status": result.status,
                "cost": f"{result.cost:.7g}",
                "above clean": f"{error:.0e}",
                "seconds": f"{result.seconds:.1f}",
                "MB sent": f"{result.sent_bytes / 1e6:.2f}",
                "transport": ", ".join(sorted(result.transports)),
            }
        )
        statuses = ("certified",) if name in CERTIFIED else ("certified", "verified", "converged")
        if result.status not in statuses or abs(error) > TOLERANCES[name]:
            wrong.append(f"{name} at {loss}%")
        seconds[name, loss] = result.seconds
    print()
    met = check_target("the status and cost of a clean run", wrong)
    for (name, loss), limit in MAX_SECONDS.items():
        if name in names and loss in losses:
            slow = [] if seconds.get((name, loss), limit) < limit else [name]
            met &= check_target(f"{name} in under {limit} s at {loss}%", slow)
    return met


def report_delay(options: argparse.Namespace) -> bool:
    print(
        f"Intel with {DELAY_MS} ms of real delay and {DELAY_LOSS}% real loss. The ratio is of the"
        " whole time, with starting, handshakes and leaving, to hops x delay.\n"
    )
    table, missed, job = Table(), list[str](), make_job(options, "intel")

    def run(repeat: int) -> TeamResult:
        return run_team(options, f"delay {repeat}", job, DELAY_LOSS, DELAY_MS)

    for repeat, result in each_cell(range(1, options.runs + 1), run, missed, options.jobs):
        ratio = result.seconds / (result.report["hops"] * DELAY_MS / 1000)
        table.add(
            {
                "run": repeat,
                "status": result.status,
                "hops": result.report["hops"],
                "seconds": f"{result.seconds:.1f}",
                "of which in phases": f"{sum(p['seconds'] for p in result.report['phases']):.1f}",
                "ratio": f"{ratio:.2f}",
            }
        )
        if result.status != "certified" or ratio > MAX_DELAY_RATIO:
            missed.append(f"run {repeat}")
    print()
    return check_target(f"certified in at most {MAX_DELAY_RATIO} times hops x delay", missed)


def report_clean(options: argparse.Namespace) -> bool:
    print("The report's bytes.sent on a clean link.\n")
    table, missed = Table(), list[str]()

    def run(cell: tuple[str, str, int]) -> dict[str, int]:
        name, keys, delay = cell
        job = replace(make_job(options, name), has_keys=keys == "keys")
        jobs = {transport: replace(job, transport=transport) for transport in ("udp", "tcp")}
        if options.before:
            jobs["before"] = replace(jobs["tcp"], covey=options.before)
        return {
            kind: run_team(
                options, f"clean {name} {keys} {delay} {kind}", each, 0, delay
            ).sent_bytes
            for kind, each in jobs.items()
        }

    names = [name for name in CLEAN_RUNS if name in (options.only or CLEAN_RUNS)]
    links = [(name, 0) for name in names] + [(name, DELAY_MS) for name in names if name == "intel"]
    cells = [(name, keys, delay) for name, delay in links for keys in ("keys", "no keys")]
    for (name, keys, delay), sent in each_cell(cells, run, missed):
        ratios = {kind: sent["udp"] / count for kind, count in sent.items() if kind != "udp"}
        table.add(
            {
                "run": f"{name}, {keys}",
                "delay": f"{delay} ms",
                **{f"{kind}: kB": f"{count / 1e3:.1f}" for kind, count in sent.items()},
                **{f"udp / {kind}": f"{ratio:.3f}" for kind, ratio in ratios.items()},
            }
        )
        if max(ratios.values()) > MAX_BYTES_RATIO:
            missed.append(f"{name} with {keys} at {delay} ms")
    print()
    return check_target(f"udp sends at most {MAX_BYTES_RATIO} times the bytes", missed)
