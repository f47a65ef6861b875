"""Runs the covey command as a user would, for the writer of the fixtures and for their tests."""

import contextlib
import json
import os
import random
import re
import shlex
import signal
import socket
import string
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

TIMEOUT_SECONDS = 90
EXIT_STOPPED = 3
END_OF_INPUT = "# covey: end\n"


def read_json(path: Path) -> Any:
    return json.loads(path.read_text())


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.01)


def free_ports() -> Iterator[int]:
    """Yields free loopback ports below those that Linux gives to outgoing connections."""
    for port in range(random.randrange(10000, 31000), 32000):
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        yield port


class Process:
    def __init__(self, covey: Path, arguments: str, folder: Path) -> None:
        self.arguments = arguments
        self._log = tempfile.TemporaryFile("a+")
        self._child = subprocess.Popen(
            [covey, *shlex.split(arguments)],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            start_new_session=True,
        )

    def output(self) -> str:
        self._log.seek(0)
        return self._log.read()

    def send(self, number: signal.Signals) -> None:
        self._child.send_signal(number)

    def wait(self) -> int:
        return self._child.wait(TIMEOUT_SECONDS)

    def expect_exit(self, code: int = 0) -> str:
        """Waits for the process, and returns all that it printed."""
        if self.wait() != code:
            raise AssertionError(
                f"covey {self.arguments}: exit code {self.wait()}, not {code}\n{self.output()}"
            )
        return self.output()

    def close(self) -> None:
        if self._child.poll() is None:
            os.killpg(self._child.pid, signal.SIGKILL)
            self._child.wait()
        self._log.close()


class Shell:
    """Runs covey in one folder. No process outlives the block that started it."""

    def __init__(self, covey: Path, folder: Path) -> None:
        self.covey = covey
        self.folder = folder

    @contextlib.contextmanager
    def start(self, *commands: str) -> Iterator[list[Process]]:
        with contextlib.ExitStack() as stack:
            yield [
                stack.enter_context(contextlib.closing(Process(self.covey, each, self.folder)))
                for each in commands
            ]

    def run_together(self, *commands: str, code: int = 0) -> list[str]:
        with self.start(*commands) as processes:
            return [process.expect_exit(code) for process in processes]

    def run(self, command: str, code: int = 0) -> str:
        return self.run_together(command, code=code)[0]

    def run_script(self, lines: list[str]) -> None:
        """Runs the lines of a commands.txt, and checks the exit code that each begins with."""
        ports = dict(zip(("PORT0", "PORT1", "PORT2"), free_ports(), strict=False))
        for line in lines:
            code, commands = string.Template(line).substitute(ports).split(" ", 1)
            self.run_together(*commands.split(" & "), code=int(code))


class Team(Shell):
    """A folder with a team.toml. The members write in run/, and are merged into result/."""

    def __init__(self, covey: Path, folder: Path) -> None:
        super().__init__(covey, folder)
        self.file = folder / "team.toml"
        text = self.file.read_text()
        self.agents: list[str] = re.findall(r'^name = "(.*)"$', text, re.MULTILINE)
        self.has_server = "\n[server]\n" in text
        self.move_to_ports(free_ports())

    def move_to_ports(self, ports: Iterator[int]) -> None:
        text = self.file.read_text()
        self.file.write_text(re.sub(r"(?<=127\.0\.0\.1:)\d+", lambda _: str(next(ports)), text))

    def set(self, name: str, value: str) -> None:
        line = re.compile(rf"^(# )?{name} = .*$", re.MULTILINE)
        text, count = line.subn(f"{name} = {value}", self.file.read_text())
        if count != 1:
            raise AssertionError(f"{self.file} has {count} lines for {name}")
        self.file.write_text(text)

    def members(self, agent_flags: str = "") -> list[str]:
        """Returns the members' commands, the agents' first."""
        shared = "--team team.toml --out run"
        agents = [f"agent {shared} --name {name} {agent_flags}" for name in self.agents]
        return agents + [f"server {shared}"] * self.has_server

    def merge(self, code: int = 0, flags: str = "") -> Any:
        self.run(f"merge run --out result {flags}", code)
        return read_json(self.folder / "result/report.json")


def key_paths(value: Any, prefix: str = "") -> set[str]:
    """Names every key within a JSON value, as in `bytes.sent` and `phases[].name`."""
    paths: set[str] = set()
    if isinstance(value, list):
        for item in value:
            paths |= key_paths(item, f"{prefix}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            path = f"{prefix}.{key}".lstrip(".")
            paths |= {path} | key_paths(item, path)
    return paths


def flags_in_help(text: str) -> dict[str, list[str]]:
    """Maps each flag that --help lists to the words that it takes, if it is a choice."""
    flags = re.findall(r"^ +(?:-\w, ?)?(--[\w-]+)(?: (\S+))?", text, re.MULTILINE)
    return {
        flag: [word for word in value.split("|") if "|" in value and word == word.lower()]
        for flag, value in flags
    }
