"""Runs each case with a team of native processes, and again with some members on another processor.

Both teams must end with the case's status, and at the same cost. arm64.sh calls this script.
"""

import argparse
import json
import os
import shlex
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

TIMEOUT_SECONDS = 300
LIVE_BATCHES = 10


@dataclass(frozen=True)
class Case:
    # A file in COVEY_DATA, or else the arguments of `covey generate`.
    source: str
    flags: str = ""
    status: str = "certified"
    # One letter for each robot, and for the server if there is one: n is native, and f foreign.
    robots: str = "nfnf"
    server: str = ""
    # The relative difference in cost that is allowed between the two teams.
    tolerance: float = 1e-5
    is_live: bool = False


INTEL = "benchmarks/intel.g2o"
SMALL_GRID = "benchmarks/small-grid.g2o"
OUTLIERS = "grid --agents 4 --poses 64 --loop-probability 0.6 --outliers 0.3"
CASES = {
    "intel": Case(INTEL),
    "intel-foreign-hub": Case(INTEL, robots="fnfn"),
    "sphere": Case("benchmarks/sphere.g2o", server="n"),
    "garage-foreign-server": Case("benchmarks/garage.g2o", server="f"),
    "staircase-2d": Case("cycle --dimension 2 --agents 4 --poses 20", "--init random"),
    "staircase-3d": Case(SMALL_GRID, "--init random"),
    "priors": Case("dialects/landmarks-priors-3d.g2o", robots="nf"),
    "robust": Case(OUTLIERS, "--robust"),
    "coarsen": Case(INTEL, "--coarsen 2m", "converged"),
    "rbcd++": Case(SMALL_GRID, "--method rbcd++", "verified", tolerance=1e-4),
    "rbcd++-cholesky": Case(INTEL, "--method rbcd++ --certify cholesky"),
    "asapp": Case(SMALL_GRID, "--method asapp", "converged", tolerance=1e-3),
    "laplacian": Case(INTEL, "--method laplacian"),
    "geodesic": Case(SMALL_GRID, "--method laplacian --distance geodesic"),
    "primal-dual-2d": Case(INTEL, "--method primal-dual"),
    "primal-dual-3d": Case(SMALL_GRID, "--method primal-dual"),
    "live": Case(SMALL_GRID, is_live=True),
    "bundle": Case("cameras --frames 24 --landmarks 30", status="converged", tolerance=1e-4),
    "bundle-objects": Case(
        "objects --frames 24 --landmarks 10", status="converged", server="f", tolerance=1e-4
    ),
}


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)


def free_addresses(count: int) -> str:
    with ExitStack() as stack:
        sockets = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return ",".join(f"127.0.0.1:{each.getsockname()[1]}" for each in sockets)


def input_of(case: Case, covey: str, folder: Path) -> Path:
    if case.source.endswith(".g2o"):
        return Path(os.environ["COVEY_DATA"]) / case.source
    run(covey, "generate", *case.source.split(), "--out", folder / "input")
    return folder / "input"


def feed(team: Path, robots: int) -> None:
    """Appends each robot's measurements to the file that it follows, in batches."""
    inputs = [(team / f"robot{k}.g2o").read_text().splitlines(True) for k in range(robots)]
    for batch in range(LIVE_BATCHES):
        time.sleep(0.5)
        for k, lines in enumerate(inputs):
            first, last = (len(lines) * edge // LIVE_BATCHES for edge in (batch, batch + 1))
            with (team / f"robot{k}.feed").open("a") as file:
                file.writelines(lines[first:last])
                if batch + 1 == LIVE_BATCHES:
                    file.write("# covey: end\n")


def solve(case: Case, source: Path, commands: dict[str, list[str]], folder: Path) -> dict:
    """Splits the input, runs one process for each member, and returns the merged report."""
    team, out, native = folder / "team", folder / "out", commands["n"]
    hosts = free_addresses(len(case.robots + case.server))
    flags = [*case.flags.split(), "--topology", "server" if case.server else "peer"]
    run(*native, "split", source, *flags, "--hosts", hosts, "--patience", "60s", "--out", team)
    members = [[*commands[kind], "server"] for kind in case.server]
    for k, kind in enumerate(case.robots):
        follow = ["--follow", "--input", f"{team}/robot{k}.feed"] if case.is_live else []
        members.append([*commands[kind], "agent", "--name", f"robot{k}", *follow])

    with ExitStack() as stack:
        log = stack.enter_context((folder / "members.log").open("w"))
        processes = []
        for member in members:
            command = [*member, "--team", f"{team}/team.toml", "--out", str(out)]
            processes.append(stack.enter_context(subprocess.Popen(command, stdout=log, stderr=log)))
            stack.callback(processes[-1].kill)
        if case.is_live:
            feed(team, len(case.robots))
        deadline = time.monotonic() + TIMEOUT_SECONDS
        for process in processes:
            if process.wait(deadline - time.monotonic()) != 0:
                raise subprocess.CalledProcessError(process.returncode, process.args)
    run(*native, "merge", out, "--out", folder / "result")
    return json.loads((folder / "result/report.json").read_text())


def describe(report: dict) -> str:
    return "{status:9} cost {cost:<17.12g} {hops:5} hops {bytes[sent]:8} bytes".format(**report)


def passes(name: str, native: list[str], foreign: list[str], folder: Path) -> bool:
    case = CASES[name]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    try:
        source = input_of(case, native[0], folder)
        alike = solve(case, source, {"n": native, "f": native}, folder / "native")
        print(f"{name:22} native  {describe(alike)}", flush=True)
        mixed = solve(case, source, {"n": native, "f": foreign}, folder / "mixed")
        print(f"{'':22} mixed   {describe(mixed)}", flush=True)
    except subprocess.SubprocessError as error:
        print(f"{name}: {error}", flush=True)
        return False
    return (
        alike["status"] == mixed["status"] == case.status
        and abs(mixed["cost"] - alike["cost"]) <= case.tolerance * alike["cost"]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--native", required=True, help="this machine's covey")
    parser.add_argument("--foreign", required=True, help="the command that runs the other covey")
    parser.add_argument("--out", required=True, type=Path, help="where to keep the teams' files")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}")
    args = parser.parse_args()
    if unknown := set(args.cases) - set(CASES):
        parser.error(f"there is no case {min(unknown)}; choose from {', '.join(CASES)}")
    if "COVEY_DATA" not in os.environ:
        parser.error("set COVEY_DATA to the folder with the benchmarks")

    names = args.cases or list(CASES)
    native, foreign = [args.native], shlex.split(args.foreign)
    failed = [name for name in names if not passes(name, native, foreign, args.out / name)]
    if failed:
        sys.exit(f"mixed teams: FAILED: {', '.join(failed)}; the logs are in {args.out}")
    print(f"mixed teams: all {len(names)} cases agree")


if __name__ == "__main__":
    main()
