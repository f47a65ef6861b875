"""Writes what a user of a release would have on disk, with the answers that the release gives.

    write_fixtures.py COVEY FOLDER

COVEY is the released executable, and FOLDER a new folder beside this file, named after the commit.
"""

import itertools
import json
import math
import re
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import (
    END_OF_INPUT,
    EXIT_STOPPED,
    Shell,
    Team,
    flags_in_help,
    read_json,
    wait_until,
)

FIRST_STORED_PORT = 7400
POSES_PER_ROBOT = 12
ROBOTS = ("robot0", "robot1")

INPUTS = {
    "plane.g2o": f"city --dimension 2 --agents 2 --poses {POSES_PER_ROBOT} --loop-probability 0.9",
    "space.g2o": "grid --agents 2 --poses 8 --rotation-noise 8 --translation-noise 0.1",
    "false.g2o": "grid --dimension 2 --agents 2 --poses 12 --loop-probability 0.9 --outliers 0.15",
    "ring.g2o": "cycle --dimension 2 --agents 2 --poses 5 --seed 2",
    "bal.txt": "cameras --frames 12 --landmarks 4",
    "scans.scene": "scans --frames 8 --landmarks 4",
    "objects.scene": "objects --frames 6 --landmarks 1",
}

PROFILE = """\
like = "lan"
delay = "300us"
jitter = "100us"
drop = 0.001
bandwidth = "0.5Gbit"
burst = "1ms"
calm = "1h"

[[link]]
between = ["robot0", "robot1"]
like = "wifi"
delay = "1ms"
jitter = 0
drop = 0
bandwidth = "100Mbit"
burst = "1ms"
calm = "30min"

[[link]]
around = "robot1"
from = "robot1"
to = "robot0"
burst = 0

[[outage]]
between = ["robot0", "robot1"]
around = "robot0"
from = "robot0"
to = "robot1"
start = "1h"
length = "10s"
every = "1min"
"""

GRID = """\
format = 1
input = [
  { name = "plane", path = "../inputs/plane.g2o", reference = "../inputs/plane.truth.g2o" },
  "../inputs/scans.scene",
]
method = [
  { name = "exact", method = "newton", epsilon = 0 },
  { method = "rbcd++", certify = "cholesky" },
  "laplacian",
  "bundle",
]
agents = 2
network = ["../inputs/profile.toml", { name = "near", network = "lan", delay = "100us" }]
seed = [1, 2]
time_limit = "60s"
"""
RUNS_BEFORE_INTERRUPT = 8

MESH = """\
ply
format ascii 1.0
element vertex 3
property float x
property float y
property float z
element face 1
property list uchar int vertex_indices
end_header
0 0 0
1 0 0
0 1 0
3 0 1 2
"""

READING = "--skip-bad-lines --default-information 2 --toro-order g2o"
LINKS = "--network lan --delay 300us --jitter 100us --drop 0.001 --bandwidth 500Mbit"
LIMITS = "--max-iterations 4000 --time-limit 10min --patience 20s --linger 1s --seed 7"


@dataclass(frozen=True)
class Case:
    """A team of two robots, which `covey split` and `command` both take these arguments for."""

    command: str
    arguments: str
    # The run is stopped by a limit of so many iterations, unless it has a delay. That slows it down
    # enough for it to be killed in the middle.
    iterations: int = 1
    delay: str | None = None
    has_checkpoints: bool = True
    has_keys: bool = False

    @property
    def is_robust(self) -> bool:
        return "--robust" in self.arguments


CASES = {
    "newton": Case(
        "solve", "space.g2o --topology server --init tree", delay="200ms", has_keys=True
    ),
    "newton-full-noise": Case(
        "solve",
        "plane.g2o --noise full --convention g2o --init chordal --epsilon 0 --partition metis "
        f"{READING} {LINKS} {LIMITS}",
    ),
    "newton-coarse": Case("solve", "plane.g2o --coarsen 2m --init tree --toro-order toro"),
    "newton-replay": Case("solve", "ring.g2o --replay 100ms", has_checkpoints=False),
    "rbcd": Case(
        "solve",
        "plane.g2o --method rbcd --rank 3 --selection uniform --colouring off --init tree "
        "--certify none",
        3,
    ),
    "rbcd++-robust": Case(
        "solve",
        "false.g2o --method rbcd++ --robust --inlier-probability 0.999 --selection importance "
        "--restart 30 --gap 1e-4 --rank 2 --certify cholesky",
        delay="5ms",
    ),
    "rbcd++": Case("solve", "ring.g2o --method rbcd++ --init random --rank 2", 3),
    "asapp": Case("solve", "ring.g2o --method asapp --step 0.5 --rate 2000 --init input", 3),
    "two-stage": Case("solve", "plane.g2o --method two-stage --network inputs/profile.toml"),
    "rs-ps": Case("solve", "plane.g2o --method rs-ps --certify power --init tree", 2),
    "laplacian": Case(
        "rotations",
        "plane.g2o --method laplacian --distance geodesic --unit-weights --epsilon 1 --init tree "
        f"--partition runs {READING} {LINKS} {LIMITS}",
    ),
    "rs": Case(
        "rotations",
        "false.g2o --method rs --robust --inlier-angle 10 --inlier-probability 0.95 "
        "--topology peer",
        0,
    ),
    "primal-dual": Case(
        "rotations", "plane.g2o --method primal-dual --init tree --certify cholesky --gap 1e-6"
    ),
    "cycle": Case("rotations", "ring.g2o --method cycle", has_checkpoints=False),
    "cameras": Case(
        "bundle", "bal.txt --huber 4 --refine-intrinsics --tolerance 1e-3", delay="200ms"
    ),
    "scans": Case(
        "bundle",
        "scans.scene --topology peer --lazy 0.5 --lazy-history 2 --lazy-preconditioner 0.1 "
        f"--step 0.7 --damping 1e-3 --momentum 0.9 {LINKS} {LIMITS}",
        2,
    ),
    "objects": Case("bundle", "objects.scene --lazy 0", 2),
}

# The exit code, then the commands that run side by side. With the lines for CASES, they use every
# flag of every command.
MEMBER_FLAGS = "--team new/team.toml --out run --insecure --quiet"
COMMANDS = [
    "0 --version",
    "0 keygen --out new.key --quiet",
    "0 keygen --show new.key",
    *(f"0 generate {arguments} --out {name}" for name, arguments in INPUTS.items()),
    "0 generate scaled inputs/plane.g2o --factor 2 --reference inputs/plane.truth.g2o "
    f"{READING} --out noisy.g2o --quiet",
    "0 solve inputs/plane.g2o --agents 2 --reference inputs/plane.truth.g2o --out plane --quiet",
    "0 rotations inputs/plane.g2o --agents 1 --reference inputs/plane.truth.g2o --quiet",
    "0 bundle --scene scans --frames 8 --landmarks 4 --agents 2 --out scans --quiet",
    "0 bundle inputs/scans.scene --agents 1 --reference inputs/scans.truth.g2o",
    "0 eval inputs/plane.g2o --estimate plane/solution.g2o --reference inputs/plane.truth.g2o "
    f"--gap 1e-4 {READING} --out judged --quiet",
    "0 eval inputs/plane.g2o --estimate plane/solution.g2o --robust --inlier-probability 0.9 "
    "--noise full --convention gtsam",
    "0 eval inputs/plane.g2o --estimate plane/solution.g2o --rotations --unit-weights "
    "--distance chordal --robust --inlier-angle 5",
    "0 deform inputs/mesh.ply --before inputs/plane.truth.g2o --after plane/solution.g2o "
    "--spacing 1 --stamp none --out bent.ply --quiet",
    "0 split inputs/ring.g2o --out open --insecure --image example/covey:1",
    "0 split inputs/ring.g2o --topology server --out new --quiet "
    "--hosts 127.0.0.1:$PORT0,127.0.0.1:$PORT1,127.0.0.1:$PORT2",
    "1 status --team new/team.toml --key new/keys/server.key --timeout 10ms --quiet",
    f"0 agent --name robot0 {MEMBER_FLAGS} --key new/keys/robot0.key --input new/robot0.g2o "
    f"--listen tcp://127.0.0.1:$PORT0 {READING}"
    f" & agent --name robot1 {MEMBER_FLAGS}"
    f" & server {MEMBER_FLAGS} --key new/keys/server.key --listen tcp://127.0.0.1:$PORT2",
    "0 merge run --out merged --reference inputs/ring.truth.g2o --quiet",
    "0 split inputs/ring.g2o --agents 1 --out alone",
    "0 agent --team alone/team.toml --name robot0 --follow --input inputs/ended.g2o --out followed",
    "0 sweep inputs/one-run.toml --out swept --quiet",
]


def write_json(path: Path, value: Any) -> None:
    path.write_text(json.dumps(value, indent=1) + "\n")


def keep_only(folder: Path, *patterns: str) -> None:
    for path in sorted(folder.rglob("*"), reverse=True):
        if path.is_dir():
            if not any(path.iterdir()):
                path.rmdir()
        elif not any(path.match(pattern) for pattern in patterns):
            path.unlink()


def answers_in(report: Any) -> dict[str, Any]:
    names = ("status", "cost", "loop_closures", "solved_poses", "settings")
    return {name: report[name] for name in names}


class Writer(Shell):
    @contextmanager
    def copy_of(self, folder: Path) -> Iterator[Team]:
        with tempfile.TemporaryDirectory() as scratch:
            yield Team(self.covey, shutil.copytree(folder, Path(scratch, "team")))

    def split(self, arguments: str, name: str, has_keys: bool = False) -> Team:
        folder = self.folder / name
        if has_keys:
            shutil.copytree(self.folder / "keys", folder / "keys")
        self.run(f"split {arguments} --agents 2 --out {name} {'' if has_keys else '--insecure'}")
        keep_only(folder, "team.toml", "robot*.g2o", "robot?.scene", "*.key")
        return Team(self.covey, folder)

    def seal(self, team: Team, *patterns: str) -> None:
        """Leaves only the team's file, with the usual ports, and the files that match."""
        keep_only(team.folder, "team.toml", *patterns)
        team.move_to_ports(itertools.count(FIRST_STORED_PORT))

    def write_inputs(self) -> None:
        inputs = self.folder / "inputs"
        inputs.mkdir()
        for name, arguments in INPUTS.items():
            self.run(f"generate {arguments} --out inputs/{name}")
        keep_only(inputs, *INPUTS, "plane.truth.g2o", "ring.truth.g2o", "scans.truth.g2o")
        (inputs / "profile.toml").write_text(PROFILE)
        (inputs / "mesh.ply").write_text(MESH)
        (inputs / "ended.g2o").write_text((inputs / "ring.g2o").read_text() + END_OF_INPUT)
        (inputs / "one-run.toml").write_text('format = 1\ninput = "ring.g2o"\nagents = 2\n')

    def write_keys(self) -> None:
        (self.folder / "keys").mkdir()
        for name in (*ROBOTS, "server"):
            public = self.run(f"keygen --out keys/{name}.key --quiet")
            (self.folder / f"keys/{name}.pub").write_text(public)

    def interrupt(self, team: Team, case: Case) -> None:
        """A checkpoint outlasts a change of the limits and the network, so a copy gets those."""
        with self.copy_of(team.folder) as copy:
            if case.delay:
                copy.set("delay", f'"{case.delay}"')
                files = [copy.folder / f"run/{name}.checkpoint" for name in ROBOTS]
                with copy.start(*copy.members()):
                    wait_until(lambda: all(map(Path.exists, files)), "checkpoints")
                    # The first checkpoint holds only the start, which a fresh run would reach too.
                    first = {file: file.read_bytes() for file in files}
                    wait_until(
                        lambda: case.is_robust or all(f.read_bytes() != first[f] for f in files),
                        "later checkpoints",
                    )
            else:
                copy.set("max_iterations", str(case.iterations))
                copy.run_together(*copy.members(), code=EXIT_STOPPED)
            shutil.copytree(copy.folder / "run", team.folder / "run")
        keep_only(team.folder / "run", "*.checkpoint")

    def finish_copy(self, team: Team) -> Any:
        with self.copy_of(team.folder) as copy:
            copy.run_together(*copy.members())
            return copy.merge()

    def write_team(self, name: str, case: Case) -> None:
        team = self.split(f"inputs/{case.arguments}", f"teams/{name}", case.has_keys)
        report = self.finish_copy(team)
        first_costs = None
        if case.has_checkpoints:
            self.interrupt(team, case)
            afresh, report = report, self.finish_copy(team)
            first, other = (each["trace"][0]["cost"] for each in (report, afresh))
            # Some runs read their checkpoints and yet begin alike, as a robust one does. The first
            # cost of ASAPP depends on how its robots' clocks happen to tick.
            is_repeatable = report["settings"].get("method") != "asapp"
            if is_repeatable and not math.isclose(first, other, rel_tol=0.1):
                first_costs = {"resumed": first, "afresh": other}
        start = {"has_checkpoints": case.has_checkpoints, "first_cost": first_costs}
        write_json(team.folder / "answers.json", answers_in(report) | start)
        self.seal(team, "robot?.g2o", "robot?.scene", "*.checkpoint", "answers.json")

    def write_finished(self, name: str, arguments: str, absent: int = 0, flags: str = "") -> None:
        """The last `absent` members are never started."""
        team = self.split(f"inputs/{arguments}", f"finished/{name}")
        members, code = team.members(), EXIT_STOPPED if absent else 0
        team.run_together(*members[: len(members) - absent], code=code)
        team.merge(code, flags)
        (team.folder / "result/report.html").unlink()
        self.seal(team, "robot?.g2o", "robot?.scene", "run/*", "result/*")

    def write_live(self) -> None:
        """Kills two robots with symbol keys when each has given half of its edges."""

        def symbol(pose: str) -> str:
            robot, index = divmod(int(pose), POSES_PER_ROBOT)
            return str((ord("a") + robot) << 56 | index)

        lines = (self.folder / "inputs/plane.g2o").read_text().splitlines()
        edges = [line.split() for line in lines if line.startswith("EDGE")]
        text = "".join(f"{e[0]} {symbol(e[1])} {symbol(e[2])} {' '.join(e[3:])}\n" for e in edges)
        (self.folder / "symbols.g2o").write_text(text)
        team = self.split("symbols.g2o", "live")
        (self.folder / "symbols.g2o").unlink()

        for rank, name in enumerate(team.agents):
            share = team.folder / f"{name}.g2o"
            early, late = "", ""
            for line in share.read_text().splitlines(keepends=True):
                indices = [int(key) % (1 << 56) for key in line.split()[1:3]]
                if min(indices) < POSES_PER_ROBOT * 3 // 4 - rank:
                    early += line
                else:
                    late += line
            share.write_text(early)
            (team.folder / f"{name}.rest").write_text(late + END_OF_INPUT)
        states = [team.folder / f"run/{name}.live.json" for name in team.agents]

        def is_proved(path: Path) -> bool:
            return path.exists() and read_json(path)["status"] == "certified"

        with team.start(*team.members("--follow")):
            wait_until(lambda: all(map(is_proved, states)), "a proof")
        for name in team.agents:
            (team.folder / f"{name}.rest").replace(team.folder / f"{name}.g2o")
        with self.copy_of(team.folder) as copy:
            copy.run_together(*copy.members("--follow"))
            answers = answers_in(copy.merge()) | {"edges": len(edges)}
            shutil.copy(copy.folder / "result/report.json", team.folder)
        write_json(team.folder / "answers.json", answers)
        self.seal(team, "robot*", "*.json")

    def write_sweep(self) -> None:
        folder = self.folder / "sweep"
        folder.mkdir()
        (folder / "grid.toml").write_text(GRID)
        with self.start("sweep sweep/grid.toml --out sweep/out") as (sweep,):
            wait_until(
                lambda: len(list(folder.glob("out/runs/*/run.json"))) >= RUNS_BEFORE_INTERRUPT,
                "half of the sweep",
            )
            sweep.send(signal.SIGINT)
            sweep.expect_exit(EXIT_STOPPED)
        keep_only(folder, "grid.toml", "sweep.csv", "run.json")
        for run in folder.glob("out/runs/*/run.json"):
            run.write_text(run.read_text().replace(f"{self.folder}/", ""))
        shutil.copytree(folder / "out", self.folder / "whole")
        self.run("sweep sweep/grid.toml --out whole")
        shutil.copy(self.folder / "whole/sweep.csv", folder / "whole.csv")
        shutil.rmtree(self.folder / "whole")

    def write_commands(self) -> None:
        lines = COMMANDS + [
            f"0 {command} inputs/{case.arguments} --agents 2 --out {command}-{name}"
            for name, case in CASES.items()
            for command in (case.command, "split")
        ]
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copytree(self.folder / "inputs", Path(scratch, "inputs"))
            shell = Shell(self.covey, Path(scratch))
            shell.run_script(lines)
        (self.folder / "commands.txt").write_text("\n".join(lines) + "\n")

        names = re.findall(r"^  ([a-z]+)  ", self.run("--help"), re.MULTILINE)
        flags = {name: flags_in_help(self.run(f"{name} --help")) for name in names}
        commands = [each.split() for line in lines for each in line[2:].split(" & ")]
        for name in names:
            used = {word for words in commands if words[0] == name for word in words}
            if unused := flags[name].keys() - used - {"--help"}:
                sys.exit(f"no line of COMMANDS or CASES gives covey {name} {sorted(unused)}")
        listed = [
            " ".join([name, flag, *words]) for name in names for flag, words in flags[name].items()
        ]
        (self.folder / "flags.txt").write_text("\n".join(listed) + "\n")

    def write_all(self) -> None:
        self.write_inputs()
        self.write_keys()
        self.write_commands()
        for name, case in CASES.items():
            print(f"writing the team {name}", flush=True)
            self.write_team(name, case)
        self.write_finished("graph", "ring.g2o --topology server")
        self.write_finished("partial", "ring.g2o --robust --patience 200ms --linger 0s", absent=1)
        self.write_finished("scene", "objects.scene --tolerance 1e-2")
        self.write_live()
        self.write_sweep()
        self.write_reports()

    def write_reports(self) -> None:
        """Between them, these reports and those of the finished teams give every key a value."""
        folder = self.folder / "reports"
        folder.mkdir()
        reference = "--reference inputs/ring.truth.g2o"
        commands = {
            "solve": f"solve inputs/ring.g2o --agents 2 --certify power --coarsen 1m {reference}",
            "rotations": "rotations inputs/plane.g2o --agents 2",
            "eval": f"eval inputs/ring.g2o --estimate inputs/ring.truth.g2o {reference}",
        }
        for name, command in commands.items():
            self.run(f"{command} --out scratch")
            (self.folder / "scratch/report.json").replace(folder / f"{name}.json")
            shutil.rmtree(self.folder / "scratch")
        write_json(folder / "commands.json", commands)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    covey, target = (Path(argument).resolve() for argument in sys.argv[1:])
    if target.exists():
        sys.exit(f"{target} exists, and the fixtures of a release are never written twice")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve() / "fixtures"
        folder.mkdir()
        Writer(covey, folder).write_all()
        shutil.copytree(folder, target)


if __name__ == "__main__":
    main()
