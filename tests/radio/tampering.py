"""An outsider on a test network, who hears the team's datagrams and sends them again, spoilt."""

import contextlib
import random
import select
import socket
import struct
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

ETH_P_IP = 0x0800
IP_TRANSPARENT = 19
IP_AND_UDP_HEADERS = struct.Struct("!9xB2x4s4sHH4x")
# The first byte of a hello with keys, and of a welcome.
HELLO, WELCOME = 1, 2
MAX_DATAGRAM_BYTES = 1232
# The last two are split by IP, and put together again by the member's kernel.
OVERSIZES = (MAX_DATAGRAM_BYTES + 1, 1472, 9000, 65000)


@dataclass(frozen=True)
class Datagram:
    source: tuple[str, int]
    destination: tuple[str, int]
    payload: bytes

    @property
    def is_hello(self):
        return self.payload[0] == HELLO


def spoilt_copies(payload, chance):
    """Returns a payload of each kind of bad datagram, made from a true one."""
    flipped = bytearray(payload)
    flipped[chance.randrange(len(payload))] ^= 1 << chance.randrange(8)
    return {
        "replayed": payload,
        "cut": payload[: chance.randrange(len(payload))],
        "flipped": bytes(flipped),
        # This has the true session id, and a number far ahead of the true one.
        "forged": payload[:4] + b"\xff\xff\x7f" + chance.randbytes(len(payload)),
        "oversized": payload.ljust(chance.choice(OVERSIZES), b"\0"),
    }


def open_listener(host):
    """Opens a socket that hears the IP packets which reach a host."""

    def open_there():
        listener = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
        listener.bind(("eth0", ETH_P_IP))
        return listener

    return host.call(open_there)


class Outsider:
    """Sends from its own host, either in its own name or in that of a datagram's true sender."""

    def __init__(self, host, cleanup):
        self._host, self._cleanup = host, cleanup
        self._own_end = (host.address, 7400)
        self.sent = 0
        # The size of the true hellos that it has sent again in its own name.
        self.hello_bytes = 0
        self._chance = random.Random(1)
        self._sockets = {}

    def tamper(self, datagram):
        for kind, payload in spoilt_copies(datagram.payload, self._chance).items():
            is_in_own_name = self._chance.random() < 0.5
            source = self._own_end if is_in_own_name else datagram.source
            self._socket_at(source).sendto(payload, datagram.destination)
            self.sent += 1
            if kind == "replayed" and datagram.is_hello and is_in_own_name:
                self.hello_bytes += len(payload)

    def answers(self):
        """Returns the payloads that were sent back to its own address."""
        own, payloads = self._socket_at(self._own_end), []
        with contextlib.suppress(BlockingIOError):
            while True:
                payloads.append(own.recv(0xFFFF, socket.MSG_DONTWAIT))
        return payloads

    @contextlib.contextmanager
    def listening(self, hosts, on_datagram):
        """Calls `on_datagram` after each datagram that has reached one host from another."""
        stop = Event()
        with contextlib.ExitStack() as cleanup:
            listeners = [cleanup.enter_context(open_listener(host)) for host in hosts]
            thread = cleanup.enter_context(ThreadPoolExecutor(1))
            listening = thread.submit(self._listen, listeners, on_datagram, stop)
            cleanup.callback(stop.set)
            yield
        listening.result()

    def _listen(self, listeners, on_datagram, stop):
        own_mac = self._mac_address()
        while not stop.is_set():
            for listener in select.select(listeners, [], [], 0.05)[0]:
                packet, (*_, mac) = listener.recvfrom(0xFFFF)
                protocol, source, destination, *ports = IP_AND_UDP_HEADERS.unpack_from(packet)
                if protocol == socket.IPPROTO_UDP and mac != own_mac:
                    ends = zip(map(socket.inet_ntoa, (source, destination)), ports, strict=True)
                    on_datagram(Datagram(*ends, packet[IP_AND_UDP_HEADERS.size :]))

    def _mac_address(self):
        with open_listener(self._host) as listener:
            return listener.getsockname()[4]

    def _socket_at(self, source):
        if source not in self._sockets:
            end = self._cleanup.enter_context(self._host.open_socket(socket.SOCK_DGRAM))
            end.setsockopt(socket.IPPROTO_IP, IP_TRANSPARENT, 1)
            end.bind(source)
            self._sockets[source] = end
        return self._sockets[source]
