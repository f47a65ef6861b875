"""A bulk TCP transfer between two hosts, which stands for a robot's other traffic."""

import contextlib
import socket
import struct
import threading
import time
from collections.abc import Callable

from radio_host import Host

BLOCK_BYTES = 1 << 16
CONNECT_SECONDS = 30


class Transfer:
    """Sends as fast as TCP CUBIC allows, until its `with` block is left."""

    def __init__(self, source: Host, sink: Host) -> None:
        self._sender = source.open_socket(socket.SOCK_STREAM)
        self._sender.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, b"cubic")
        # Closing discards what is unsent, so that it does not load the link afterwards.
        self._sender.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        with sink.open_socket(socket.SOCK_STREAM) as listener:
            listener.bind((sink.address, 0))
            listener.listen()
            listener.settimeout(CONNECT_SECONDS)
            self._sender.settimeout(CONNECT_SECONDS)
            self._sender.connect(listener.getsockname())
            self._sender.settimeout(None)
            self._receiver = listener.accept()[0]
        self._received = 0
        self._threads = [threading.Thread(target=job) for job in (self._send, self._receive)]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> "Transfer":
        return self

    def __exit__(self, *_: object) -> None:
        for end in (self._sender, self._receiver):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
        for thread in self._threads:
            thread.join()
        self._sender.close()
        self._receiver.close()

    def meter(self) -> Callable[[], float]:
        """Returns a function that gives the mean bits per second delivered since this call."""
        received, began = self._received, time.monotonic()
        return lambda: 8 * (self._received - received) / (time.monotonic() - began)

    def _send(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                self._sender.sendall(bytes(BLOCK_BYTES))

    def _receive(self) -> None:
        with contextlib.suppress(OSError):
            while block := self._receiver.recv(BLOCK_BYTES):
                self._received += len(block)
