"""The rate that a bulk TCP transfer keeps when it shares a narrow link's queue with Covey."""

import argparse
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from programs import RunError
from radio_bench import each_cell, make_job, make_team
from radio_network import Network, open_network
from radio_team import Team, TeamResult
from radio_transfer import Transfer
from table import Table, check_target

RATES_KILOBITS = (2000, 10000)
QUEUES_MS = (20, 100, 400)
MIN_SHARE = 1 / 3
WARM_UP_SECONDS, ALONE_SECONDS = 3, 4
# A team has its handshakes behind it, and is loading the link, when it has sent this much.
UNDER_WAY_BYTES = 100_000


@dataclass(frozen=True)
class Load:
    """A run, the robot whose link is narrow, and the way in which the transfer crosses it."""

    run: str
    robot: int
    is_upload: bool
    flags: tuple[str, ...] = ()


LOADS = {
    "robot": Load("sphere", robot=1, is_upload=True),
    "hub": Load("sphere", robot=0, is_upload=False),
    # This start takes few bytes and leaves much to do, so most of the run is ASAPP's stream.
    "asapp": Load("sphere asapp", 1, True, ("--init", "tree", "--time-limit", "12s")),
}


@dataclass(frozen=True)
class Cell:
    load: str
    kilobits: int
    queue_ms: int

    def __str__(self) -> str:
        return f"{self.load} {self.kilobits} kbit {self.queue_ms} ms"


@dataclass(frozen=True)
class Outcome:
    covey_alone: TeamResult
    tcp_alone_rate: float
    # Under "TCP first" and "Covey first": Covey's run, and TCP's rate during it.
    together: dict[str, tuple[TeamResult, float]]


@contextmanager
def narrowed(options: argparse.Namespace, cell: Cell, order: str) -> Iterator[tuple[Network, Team]]:
    """The network has one more host than the team, for the transfer's far end."""
    load = LOADS[cell.load]
    job = make_job(options, load.run)
    job = replace(job, flags=job.flags + load.flags)
    with open_network(job.members + 1, routed=[load.robot]) as network:
        network.narrow(load.robot, cell.kilobits, cell.queue_ms)
        with make_team(options, f"fairness {cell} {order}", job, network) as team:
            yield network, team


def start_transfer(network: Network, load: Load) -> Transfer:
    near, far = network.hosts[load.robot], network.hosts[-1]
    return Transfer(near, far) if load.is_upload else Transfer(far, near)


def finish_beside(team: Team, transfer: Transfer) -> tuple[TeamResult, float]:
    """TCP's rate is taken until the first member has its result, as the link is idle after that."""
    meter = transfer.meter()
    team.wait_until("a result", team.has_a_result, 0.01)
    rate = meter()
    result = team.finish()
    if result.status == "partial":
        raise RunError(f"beside TCP the run ended partial: {result.report['reason']}")
    return result, rate


def run_cell(options: argparse.Namespace, cell: Cell) -> Outcome:
    load, together = LOADS[cell.load], {}
    with narrowed(options, cell, "alone") as (_, team):
        covey_alone = team.run()
    with narrowed(options, cell, "TCP first") as (network, team):
        with start_transfer(network, load) as transfer:
            time.sleep(WARM_UP_SECONDS)
            meter = transfer.meter()
            time.sleep(ALONE_SECONDS)
            tcp_alone_rate = meter()
            team.start_all()
            wait_until_under_way(team, network, load)
            together["TCP first"] = finish_beside(team, transfer)
    with narrowed(options, cell, "Covey first") as (network, team):
        team.start_all()
        wait_until_under_way(team, network, load)
        with start_transfer(network, load) as transfer:
            together["Covey first"] = finish_beside(team, transfer)
    return Outcome(covey_alone, tcp_alone_rate, together)


def wait_until_under_way(team: Team, network: Network, load: Load) -> None:
    # This robot is never an end of the transfer, so its count is Covey's alone.
    witness = network.hosts[load.robot + 1]
    team.wait_until("the team's traffic", lambda: witness.payload_sent() > UNDER_WAY_BYTES)


def narrow_rate(result: TeamResult, load: Load) -> float:
    """Returns Covey's mean bits per second through the queue that the transfer uses."""
    robot = result.report["agents"][load.robot]
    return 8 * int(robot["bytes_sent" if load.is_upload else "bytes_received"]) / result.seconds


def report_fairness(options: argparse.Namespace) -> bool:
    print(
        "TCP CUBIC and Covey through one tbf queue. TCP's share is its rate while Covey runs, over"
        " its rate alone. When Covey is first, that includes TCP's slow start.\n"
    )
    cells = [
        Cell(load, kilobits, queue_ms)
        for load in LOADS
        if load in (options.only or LOADS)
        for kilobits in options.rates or RATES_KILOBITS
        for queue_ms in options.queues or QUEUES_MS
    ]
    table, missed = Table(), list[str]()
    for cell, outcome in each_cell(cells, lambda c: run_cell(options, c), missed, options.jobs):
        load = LOADS[cell.load]
        row: dict[str, object] = {
            "narrow link of": cell.load,
            "Mbit": f"{cell.kilobits / 1e3:g}",
            "queue": f"{cell.queue_ms} ms",
            "TCP alone: Mbit": f"{outcome.tcp_alone_rate / 1e6:.2f}",
            "Covey alone: s": f"{outcome.covey_alone.seconds:.1f}",
            "Covey alone: Mbit": f"{narrow_rate(outcome.covey_alone, load) / 1e6:.2f}",
        }
        for order, (result, rate) in outcome.together.items():
            share = rate / outcome.tcp_alone_rate
            row[f"{order}: TCP's share"] = f"{share:.2f}"
            row[f"{order}: Covey's s"] = f"{result.seconds:.1f}"
            row[f"{order}: Covey's Mbit"] = f"{narrow_rate(result, load) / 1e6:.2f}"
            if share < MIN_SHARE:
                missed.append(f"{cell} with {order}")
        table.add(row)
    print()
    return check_target("TCP keeps at least a third of its rate", missed)
