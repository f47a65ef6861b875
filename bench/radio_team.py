"""Runs a team with one member on each host of a test network."""

import functools
import json
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from programs import COVEY_RESULT_CODES, RunError, measure
from radio_host import Host
from radio_sandbox import SCRATCH


@dataclass(frozen=True)
class Job:
    """What a team solves, and how."""

    covey: Path
    input: Path
    flags: tuple[str, ...] = ()
    agents: int = 4
    has_server: bool = False
    has_keys: bool = True
    transport: str = "auto"

    @property
    def members(self) -> int:
        return self.agents + self.has_server


@dataclass(frozen=True)
class TeamResult:
    report: dict[str, Any]
    # The time from starting the first member until the last has exited.
    seconds: float
    # The kernel's count of the UDP and TCP payload that left the members' hosts.
    kernel_bytes: int

    @property
    def status(self) -> str:
        return str(self.report["status"])

    @property
    def cost(self) -> float:
        return float(self.report["cost"])

    @property
    def sent_bytes(self) -> int:
        return int(self.report["bytes"]["sent"])

    @property
    def count_error(self) -> float:
        return self.sent_bytes / self.kernel_bytes - 1

    @property
    def transports(self) -> set[str]:
        # A link that carried only unanswered handshakes has none.
        return {link["transport"] for link in self.report["links"] if "transport" in link}


@functools.cache
def has_transport_flag(covey: Path) -> bool:
    return "--transport" in measure([covey, "split", "--help"])[1]


def transport_flags(job: Job) -> list[str]:
    if job.transport == "auto" or (job.transport == "tcp" and not has_transport_flag(job.covey)):
        return []
    return ["--transport", job.transport]


class Team:
    """The files and processes of one run. Leaving a `with` block ends and removes them.

    Member i runs on hosts[i], and the server is the last member. The team file lists the hosts'
    addresses, unless others are given. All waiting ends `cap_seconds` after the team was made.
    """

    def __init__(
        self,
        job: Job,
        hosts: Sequence[Host],
        cap_seconds: float,
        keep: Path | None = None,
        addresses: Sequence[str] = (),
    ) -> None:
        self.job, self.hosts, self._keep = job, hosts[: job.members], keep
        self.folder = Path(tempfile.mkdtemp(dir=SCRATCH))
        self.file = self.folder / "team" / "team.toml"
        listed = ",".join(addresses or [host.address for host in self.hosts])
        split = [job.covey, "split", job.input, "--hosts", listed, "--out", self.file.parent]
        flags = ["--topology", "server" if job.has_server else "peer", *transport_flags(job)]
        measure([*split, *flags, *job.flags, *self._key_flags()])
        self.names: list[str] = re.findall(r'^name = "(.*)"', self.file.read_text(), re.MULTILINE)
        self.names += ["server"] * job.has_server
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._began: float | None = None
        self._cap_seconds, self._deadline = cap_seconds, time.monotonic() + cap_seconds

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, *_: object) -> None:
        for member in list(self._processes):
            self.kill(member)
        if self._keep:
            self._keep.mkdir(parents=True, exist_ok=True)
            for pattern in ("*.log", "team/team.toml", "run/*.record.json", "result/report.json"):
                for path in self.folder.glob(pattern):
                    shutil.copy(path, self._keep)
        shutil.rmtree(self.folder)

    def start(self, member: int, *flags: object, file: Path | None = None) -> None:
        name = self.names[member]
        role = ["server"] if name == "server" else ["agent", "--name", name]
        files = ["--team", file or self.file, "--out", self.folder / "run"]
        words = [self.job.covey, *role, *files, *self._key_flags(), *flags]
        self._began = self._began or time.monotonic()
        with (self.folder / f"{name}.log").open("a") as log:
            self._processes[member] = subprocess.Popen(
                self.hosts[member].command(*words), stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

    def start_all(self, *flags: object) -> None:
        for member in range(self.job.members):
            self.start(member, *flags)

    def kill(self, member: int) -> None:
        process = self._processes.pop(member)
        process.kill()
        process.wait()

    def log(self, member: int) -> str:
        path = self.folder / f"{self.names[member]}.log"
        return path.read_text(errors="replace") if path.exists() else ""

    def has_a_result(self) -> bool:
        """Tells whether any member has written its record."""
        return any(self.folder.glob("run/*.record.json"))

    def wait_until(self, event: str, has_happened: Callable[[], bool], poll: float = 0.1) -> None:
        """Raises RunError if a member fails, all exit or the cap is reached before the event."""
        while True:
            codes = {member: process.poll() for member, process in self._processes.items()}
            for member, code in codes.items():
                if code is not None and code not in COVEY_RESULT_CODES:
                    raise self._error(f"{self.names[member]} exited with {code}")
            if has_happened():
                return
            if None not in codes.values():
                raise self._error(f"the team ended before {event}")
            if time.monotonic() > self._deadline:
                raise self._error(f"waited {self._cap_seconds:g} s in vain for {event}")
            time.sleep(poll)

    def finish(self) -> TeamResult:
        """Waits for every member to exit, and merges their outputs."""
        processes = self._processes.values()
        self.wait_until(
            "the end of the run", lambda: all(p.returncode is not None for p in processes), 0.01
        )
        assert self._began is not None
        seconds, out = time.monotonic() - self._began, self.folder / "result"
        merge = [self.job.covey, "merge", self.folder / "run", "--out", out]
        measure(merge, good_codes=COVEY_RESULT_CODES)
        report = json.loads((out / "report.json").read_text())
        return TeamResult(report, seconds, sum(host.payload_sent() for host in self.hosts))

    def run(self) -> TeamResult:
        self.start_all()
        return self.finish()

    def _key_flags(self) -> list[str]:
        return [] if self.job.has_keys else ["--insecure"]

    def _error(self, cause: str) -> RunError:
        last_lines = [
            f"    {name}: {line}"
            for member, name in enumerate(self.names)
            for line in self.log(member).splitlines()[-3:]
        ]
        return RunError("\n".join([cause, *last_lines]))
