"""What the cases share: the graph, its clean solution, and the checks of a result."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from programs import ACCURACY, measure
from radio_sandbox import SCRATCH
from radio_team import Job, Team

CASE_CAP_SECONDS = 60


class CheckError(Exception):
    """A case saw something other than it expected."""


def check(condition, complaint):
    if not condition:
        raise CheckError(complaint)


def solve_cleanly(job):
    """Returns the report of a solve on loopback."""
    out = SCRATCH / "clean"
    measure([job.covey, "solve", job.input, "--agents", job.agents, "--out", out])
    return json.loads((out / "report.json").read_text())


@dataclass(frozen=True)
class Fixture:
    job: Job
    clean_report: dict
    cap_seconds: int
    keep: Path | None = None

    def team(self, network, addresses=(), **changes):
        job = replace(self.job, **changes)
        return Team(job, network.hosts, self.cap_seconds, self.keep, addresses)

    def check_result(self, result, *transports):
        """Checks that the whole team certified the optimum, using only these transports."""
        check(result.status == "certified", f"it ended {result.status}: {result.report['reason']}")
        clean_cost = self.clean_report["cost"]
        check(
            abs(result.cost / clean_cost - 1) <= ACCURACY,
            f"the cost is {result.cost}, and {clean_cost} on a clean network",
        )
        check(
            result.transports and result.transports <= set(transports),
            f"the links used {sorted(result.transports)}, and should use only {list(transports)}",
        )
