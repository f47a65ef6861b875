"""Runs the commands of one page of the manual in order, on the data sets that they name.

    run_commands.py COVEY PAGE

Commands that install or need Docker are left to tests/install and tests/containers. Nothing runs
those that need a cluster or a booted systemd.
The machines `alice` and `bob` are a folder each, and a port each on loopback.
"""

import contextlib
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SKIPPED = 77
STOPPED = 3
SECONDS = 550
DATA = (
    *(f"benchmarks/{name}.g2o" for name in ("cubicle", "garage", "intel", "sphere")),
    "bundle/ladybug-49.txt",
    "teams/tunnels",
)
RUN_HERE = re.compile(r"(build/)?covey |front_end |tar |scp |wait$")
LEFT_TO_OTHERS = re.compile(
    r"deploy/|tests/|sudo |journalctl |kubectl |sh team/kubernetes/|.*\bdocker "
)
MEMBER = re.compile(r"covey (agent|server) ")

PRELUDE = """
set -euxo pipefail
ssh() { mkdir -p "$1" && (cd "$1" && "${@:2}"); }
scp() { cp "$1" "${2/://}" "$3"; }
front_end() { cat robot1.g2o; }
members=()
await_members() { for member in "${members[@]}"; do wait "$member"; done; members=(); }
"""

# What a page takes for granted that its reader has.
BELONGINGS = {
    "commands.md": "covey generate city --dimension 2 --agents 4 --poses 500 --out theirs.g2o",
    "deform.md": """
        covey generate grid --agents 2 --out mission.g2o
        covey split mission.g2o --agents 2 --out parts
        mkdir team && cp parts/robot?.g2o team
        covey solve mission.g2o --agents 2 --method two-stage --out rough
        cp rough/robot0.tum odometry.tum
        cp "$COVEY_DATA/dialects/mesh.ply" map.ply""",
    "live.md": """
        covey split intel.g2o --agents 2 --out .
        echo '# covey: end' >>robot0.g2o""",
}


def commands_of(page):
    blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    for line in lines:
        if not RUN_HERE.match(line) and not LEFT_TO_OTHERS.match(line):
            sys.exit(f"{page.name}: no test runs '{line}'")
    return [line for line in lines if RUN_HERE.match(line)]


def free_addresses():
    with socket.create_server(("127.0.0.1", 0)) as one:
        with socket.create_server(("127.0.0.1", 0)) as two:
            return ",".join(f"127.0.0.1:{each.getsockname()[1]}" for each in (one, two))


def as_script(line):
    """Members run side by side, and any other command waits for them."""
    command = line.split("#")[0].rstrip(" &").replace("alice,bob", free_addresses())
    if line.endswith("# on bob"):
        command = f"ssh bob {command}"
    if "--time-limit" in line:
        command += f" || (($? == {STOPPED}))"
    return f"{command} & members+=($!)" if MEMBER.search(line) else f"await_members; {command}"


def furnish(folder, covey, data):
    links = {Path(name).name: data / name for name in DATA} | {
        "EGs.txt": data / "dialects/madrid-EGs.txt",
        "sparse/0": data / "bundle/colmap-crane",
        "examples": ROOT / "examples",
        "build/covey": covey,
    }
    for name, target in links.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).symlink_to(target)


def run_script(script, folder):
    environment = {**os.environ, "PATH": f"{folder / 'build'}:{os.environ['PATH']}"}
    shell = subprocess.Popen(
        ["bash", "-c", script], cwd=folder, env=environment, start_new_session=True
    )
    try:
        return shell.wait(SECONDS)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)


def main():
    covey, page = (Path(argument).resolve() for argument in sys.argv[1:])
    commands = commands_of(page)
    if not os.environ.get("COVEY_DATA"):
        print("COVEY_DATA is not set")
        return SKIPPED
    steps = [PRELUDE, BELONGINGS.get(page.name, ""), *map(as_script, commands), "await_members"]
    with tempfile.TemporaryDirectory() as folder:
        furnish(Path(folder), covey, Path(os.environ["COVEY_DATA"]))
        return run_script("\n".join(steps), Path(folder))


if __name__ == "__main__":
    sys.exit(main())
