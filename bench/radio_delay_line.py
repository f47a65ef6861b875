"""An Ethernet switch that holds every frame for a fixed time, for kernels that have no netem.

    radio_delay_line.py SECONDS DESCRIPTOR...

Each descriptor is an open TAP device. A frame goes to the n-th if its destination ends in byte n.
"""

import contextlib
import os
import select
import sys
import time
from collections import deque
from collections.abc import Sequence

MAX_FRAME_BYTES = 2048
# Frames that are due are sent after at most this many have been read from a port.
READ_BATCH = 16


def switch_frames(delay: float, ports: Sequence[int]) -> None:
    held: deque[tuple[float, int, bytes]] = deque()
    while True:
        timeout = max(0.0, held[0][0] - time.monotonic()) if held else None
        for port in select.select(ports, [], [], timeout)[0]:
            with contextlib.suppress(BlockingIOError):
                for _ in range(READ_BATCH):
                    frame = os.read(port, MAX_FRAME_BYTES)
                    is_multicast, number = frame[0] & 1, frame[5]
                    if not is_multicast and 1 <= number <= len(ports):
                        held.append((time.monotonic() + delay, ports[number - 1], frame))
        while held and held[0][0] <= time.monotonic():
            _, port, frame = held.popleft()
            os.write(port, frame)


if __name__ == "__main__":
    # Busy solvers should not lengthen the delay.
    with contextlib.suppress(PermissionError):
        os.nice(-15)
    print("ready", flush=True)
    switch_frames(float(sys.argv[1]), [int(word) for word in sys.argv[2:]])
