"""Moves this program into namespaces of its own, which have no way out and end with it."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from types import FrameType

from programs import measure

UNSHARE = ("unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc")
MARKER = "COVEY_RADIO_SANDBOX"
# This folder is in memory, and only the sandbox sees it.
SCRATCH = Path("/run/radio")
KERNEL_PROBES = {
    "namespaces cannot be made here": "mount -t tmpfs none /run && ip netns add probe",
    "the kernel has no veth or no bridge": "ip link add type veth && ip link add type bridge",
    "the kernel has no IPv6": "ip address add fd77::1/64 dev lo",
    "the kernel has no nftables with connection tracking and NAT": (
        "nft 'add table ip t; add chain ip t c { type nat hook postrouting priority 100; };"
        " add rule ip t c ct state new numgen random mod 2 0 counter masquerade'"
    ),
}


def is_inside() -> bool:
    return os.getpid() == 1 and MARKER in os.environ


def obstacle() -> str | None:
    """Returns why this machine cannot hold a sandbox, or None if it can."""
    if is_inside():
        return None
    if os.geteuid() != 0:
        return "network namespaces need root"
    for program, package in (("unshare", "util-linux"), ("ip", "iproute2"), ("nft", "nftables")):
        if not shutil.which(program):
            return f"{program} is not installed (the package is {package})"
    for cause, script in KERNEL_PROBES.items():
        probe = subprocess.run([*UNSHARE, "sh", "-c", script], capture_output=True, text=True)
        if probe.returncode != 0:
            return f"{cause} ({' '.join(probe.stderr.split())})"
    return None


def enter(cap_seconds: int) -> None:
    """Runs the program again from its start inside a sandbox, and returns only there.

    The program is the sandbox's first process, so the kernel ends all the others when it exits.
    """
    if not is_inside():
        sys.stdout.flush()
        os.execvpe(UNSHARE[0], [*UNSHARE, sys.executable, *sys.argv], {**os.environ, MARKER: "1"})

    def leave(number: int, _: FrameType | None) -> None:
        cause = f"its cap of {cap_seconds} s" if number == signal.SIGALRM else "a signal"
        os.write(2, f"radio: the sandbox was ended by {cause}\n".encode())
        os._exit(1)

    for number in (signal.SIGALRM, signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        signal.signal(number, leave)
    signal.alarm(cap_seconds)
    measure(["mount", "-t", "tmpfs", "none", SCRATCH.parent])
    SCRATCH.mkdir()
    measure(["ip", "link", "set", "lo", "up"])
    # The first namespace sets up the folder of names, which is not safe to do from two threads.
    measure(["ip", "netns", "add", "first"])
    replace_file(Path("/etc/nsswitch.conf"), "hosts: files\n")
    os.environ.update(RESOLV_MULTI="on", OPENBLAS_NUM_THREADS="1")


def replace_file(path: Path, text: str) -> None:
    """Gives a file other contents, as seen from the sandbox alone."""
    if not is_inside():
        raise RuntimeError(f"{path} may only be replaced inside the sandbox")
    copy = SCRATCH / path.name
    copy.write_text(text)
    measure(["mount", "--bind", copy, path])
