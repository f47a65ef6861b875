"""One machine of a test network: a network namespace, its firewall and its traffic counters."""

import ctypes
import itertools
import json
import os
import socket
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from programs import RunError, measure
from radio_sandbox import is_inside

T = TypeVar("T")
CLONE_NEWNET = 0x40000000
# A packet's headers have a fixed length under each of these matches.
HEADER_BYTES = {
    f"meta nfproto {family} {transport}": ip_bytes + transport_bytes
    for family, ip_bytes in (("ipv4", 20), ("ipv6", 40))
    for transport, transport_bytes in (
        ("meta l4proto udp", 8),
        *((f"tcp doff {words}", 4 * words) for words in range(5, 16)),
    )
}
CHAINS = {
    # This comes before connection tracking, so a lost packet leaves no trace in it.
    "arrival": "type filter hook prerouting priority -300",
    "input": "type filter hook input priority 0",
    "forward": "type filter hook forward priority 0",
    "output": "type filter hook output priority 0",
}
serial_numbers = itertools.count()


class Host:
    """A network namespace. Its interface towards the other hosts is eth0."""

    def __init__(self) -> None:
        if not is_inside():
            raise RuntimeError("a host may only be made inside the sandbox")
        self.namespace = f"host{next(serial_numbers)}"
        self.address = ""
        measure(["ip", "netns", "add", self.namespace])
        self.ip("link set lo up")
        self.nft(
            "add table inet radio",
            *(f"add chain inet radio {name} {{ {hook}; }}" for name, hook in CHAINS.items()),
            *(
                f'add rule inet radio output oifname "eth0" {match} counter comment "{size}"'
                for match, size in HEADER_BYTES.items()
            ),
        )

    def remove(self) -> None:
        measure(["ip", "netns", "delete", self.namespace])

    def command(self, *words: object) -> list[str]:
        """Returns the command that runs a program on this host."""
        return ["nsenter", f"--net=/run/netns/{self.namespace}", *map(str, words)]

    def call(self, function: Callable[[], T]) -> T:
        """Calls a function on this host. The sockets and devices that it opens stay there."""

        def switch_and_call() -> T:
            with open(f"/run/netns/{self.namespace}") as namespace:
                if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), CLONE_NEWNET) != 0:
                    raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
            return function()

        with ThreadPoolExecutor(1) as thread:
            return thread.submit(switch_and_call).result()

    def open_socket(self, kind: socket.SocketKind) -> socket.socket:
        return self.call(lambda: socket.socket(socket.AF_INET, kind))

    def ip(self, *lines: str) -> None:
        self._feed(["ip", "-batch", "-"], lines)

    def tc(self, *lines: str) -> None:
        self._feed(["tc", "-batch", "-"], lines)

    def nft(self, *lines: str) -> None:
        self._feed(["nft", "-f", "-"], lines)

    def filter(self, chain: str, rule: str) -> None:
        """Applies a rule of nftables to the packets that come from other hosts."""
        self.nft(f'add rule inet radio {chain} iifname "eth0" {rule}')

    def clear(self, chain: str) -> None:
        self.nft(f"flush chain inet radio {chain}")

    def lose(self, percent: int) -> None:
        """Drops packets at random on arrival, so that the sender's kernel learns nothing."""
        if percent > 0:
            self.filter("arrival", f"numgen random mod 100 < {percent} drop")

    def admit_only_replies(self, chain: str = "input") -> None:
        """Sets up a stateful firewall."""
        self.filter(chain, "ct state != { established, related } drop")

    def payload_sent(self) -> int:
        """Returns the kernel's count of the bytes sent, less the IP, UDP and TCP headers."""
        listing = measure(self.command("nft", "--json", "list chain inet radio output"))[1]
        rules = [entry["rule"] for entry in json.loads(listing)["nftables"] if "rule" in entry]
        counts = [(rule["expr"][-1]["counter"], int(rule["comment"])) for rule in rules]
        return sum(count["bytes"] - count["packets"] * headers for count, headers in counts)

    def _feed(self, program: list[str], lines: tuple[str, ...]) -> None:
        script = "\n".join(lines) + "\n"
        result = subprocess.run(
            self.command(*program), input=script, capture_output=True, text=True
        )
        if result.returncode != 0:
            raise RunError(f"{program[0]} failed: {result.stderr.strip()}\nIts input:\n{script}")
