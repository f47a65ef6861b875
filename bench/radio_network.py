"""Hosts joined by a switch, with real loss, delay, queues and NAT.

Port n of the switch has the addresses 10.77.0.n and fd77::n. A host is either on a port, or at
10.77.n.2 behind a router that is. Every network has the same addresses, and none reaches another.
"""

import fcntl
import os
import struct
import subprocess
import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from programs import HERE
from radio_host import Host

TUNSETIFF = 0x400454CA
IFF_TAP, IFF_NO_PI = 0x0002, 0x1000
FRAME_BYTES = 1514
# A host that changes its address moves from 10.77.0.n to 10.77.0.(n + MOVED).
MOVED = 100
# The kernel would otherwise queue and drop TCP's segments in lumps of up to 64 KiB.
ONE_SEGMENT = "gso_max_segs 1"
# A token bucket would otherwise pass a frame or two at any speed, which a radio cannot.
NO_BURST = "burst 1 cburst 1"
# This is the default of Debian and Ubuntu, whatever the machine's own is.
CUBIC = "congctl cubic"


def mac_address(port: int) -> str:
    return f"02:00:00:00:00:{port:02x}"


def open_tap() -> int:
    descriptor = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
    fcntl.ioctl(descriptor, TUNSETIFF, struct.pack("16sH22x", b"eth0", IFF_TAP | IFF_NO_PI))
    return descriptor


class Network:
    """Host i is on port i + 1 of the switch, or behind routers[i]. open_network makes one."""

    def __init__(self, cleanup: ExitStack, size: int, delay_ms: int, routed: Collection[int]):
        self._cleanup = cleanup
        self.hosts = [self._new_host() for _ in range(size)]
        self.routers = {index: self._new_host() for index in routed}
        self._on_ports = [self.routers.get(index, host) for index, host in enumerate(self.hosts)]
        if delay_ms > 0:
            self._join_by_delay_line(delay_ms)
        else:
            self._join_by_bridge()
        for port, host in enumerate(self._on_ports, start=1):
            self._set_up_port(port, host)
        for index, router in self.routers.items():
            self._put_behind(router, self.hosts[index], f"10.77.{index + 1}")

    def masquerade(self, index: int) -> None:
        """Makes a host's router a NAT that picks ports at random and admits only replies."""
        self.routers[index].nft(
            "add table ip nat",
            "add chain ip nat out { type nat hook postrouting priority 100; }",
            'add rule ip nat out oifname "eth0" masquerade random',
        )
        self.routers[index].admit_only_replies("forward")

    def narrow(self, index: int, kilobits: int, queue_ms: int) -> None:
        """Gives a host's router one queue in each direction, which all its traffic shares."""
        bucket = f"tbf rate {kilobits}kbit burst {2 * FRAME_BYTES} latency {queue_ms}ms"
        self.routers[index].tc(*(f"qdisc add dev {way} root {bucket}" for way in ("eth0", "eth1")))

    def limit_each_link(self, kilobits: int, queue_ms: int) -> None:
        """Gives every router a queue for each destination, which is what --bandwidth emulates."""
        queue_bytes = max(kilobits * queue_ms // 8, 4 * FRAME_BYTES)
        for router in self.routers.values():
            router.tc("qdisc add dev eth0 root handle 1: htb")
            for number, host in enumerate(self.hosts, start=1):
                router.tc(
                    f"class add dev eth0 parent 1: classid 1:{number} htb rate {kilobits}kbit"
                    f" quantum {FRAME_BYTES} {NO_BURST}",
                    f"qdisc add dev eth0 parent 1:{number} bfifo limit {queue_bytes}",
                )
                router.nft(
                    f'add rule inet radio forward oifname "eth0" ip daddr {host.address}'
                    f" meta priority set 1:{number}"
                )

    def change_address(self, index: int) -> None:
        """Gives a host on the switch a new IPv4 address, and takes the old one away."""
        host = self.hosts[index]
        old, host.address = host.address, f"10.77.0.{index + 1 + MOVED}"
        host.ip(f"address add {host.address}/32 dev eth0", f"address delete {old}/32 dev eth0")

    def _new_host(self) -> Host:
        host = Host()
        self._cleanup.callback(host.remove)
        return host

    def _join_by_bridge(self) -> None:
        lines = ["link add switch up type bridge"]
        for port, host in enumerate(self._on_ports, start=1):
            lines.append(f"link add port{port} type veth peer name eth0 netns {host.namespace}")
            lines.append(f"link set port{port} master switch up")
        self._new_host().ip(*lines)

    def _join_by_delay_line(self, delay_ms: int) -> None:
        taps = [host.call(open_tap) for host in self._on_ports]
        program = [sys.executable, str(HERE / "radio_delay_line.py"), str(delay_ms / 1000)]
        process = subprocess.Popen(
            [*program, *map(str, taps)], pass_fds=taps, stdout=subprocess.PIPE
        )
        self._cleanup.enter_context(process)
        self._cleanup.callback(process.kill)
        for tap in taps:
            os.close(tap)
        assert process.stdout
        process.stdout.readline()

    def _set_up_port(self, port: int, host: Host) -> None:
        host.address = f"10.77.0.{port}"
        lines = [
            f"link set eth0 address {mac_address(port)} {ONE_SEGMENT} txqueuelen 10000 up",
            f"address add {host.address}/32 dev eth0",
            f"address add fd77::{port}/64 dev eth0 nodad",
            f"route add 10.77.0.0/24 dev eth0 {CUBIC}",
        ]
        for other in range(1, len(self.hosts) + 1):
            if other == port:
                continue
            # Neighbours are permanent, so that finding one is neither delayed nor lost.
            for address in (f"10.77.0.{other}", f"10.77.0.{other + MOVED}", f"fd77::{other}"):
                lines.append(f"neighbour add {address} lladdr {mac_address(other)} dev eth0")
            if other - 1 in self.routers:
                lines.append(f"route add 10.77.{other}.0/24 via 10.77.0.{other} {CUBIC}")
        host.ip(*lines)

    @staticmethod
    def _put_behind(router: Host, host: Host, subnet: str) -> None:
        host.address = f"{subnet}.2"
        router.ip(
            f"link add eth1 type veth peer name eth0 netns {host.namespace}",
            f"address add {subnet}.1/24 dev eth1",
            "link set eth1 up",
        )
        router.call(lambda: Path("/proc/sys/net/ipv4/ip_forward").write_text("1"))
        host.ip(
            f"link set eth0 {ONE_SEGMENT} up",
            f"address add {host.address}/24 dev eth0",
            f"route add 10.77.0.0/16 via {subnet}.1 {CUBIC}",
        )


@contextmanager
def open_network(
    size: int, loss_percent: int = 0, delay_ms: int = 0, routed: Collection[int] = ()
) -> Iterator[Network]:
    """The loss and the delay are those of one way between any two hosts."""
    with ExitStack() as cleanup:
        network = Network(cleanup, size, delay_ms, routed)
        for host in network.hosts:
            host.lose(loss_percent)
        yield network
