"""Times covey deform on a generated tunnel, and measures how much of the drift it takes out.

python3 bench/deform.py [--vertices N] [--build FOLDER]
"""

import argparse
import itertools
import math
import struct
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from programs import HERE, MEGABYTE, measure
from table import Table, check_target

Point = tuple[float, float, float]

# The robot drives through a ring-shaped tunnel, and on over the start. Lengths are in metres.
LAPS = 1.25
RING_RADIUS = 60.0
TUNNEL_RADIUS = 2.5
KEYFRAMES = 1000
AROUND = 200
# By the end it has drifted by this many radians about the vertical, and by this offset.
TURN = 0.05
OFFSET = (1.0, -0.5, 0.8)
LEAST_GAIN = 10
VERTEX = struct.Struct("<3f3B")
STAMPED_VERTEX = struct.Struct("<3f3Bi")
FACE = struct.Struct("<B3i")


@dataclass(frozen=True)
class Form:
    name: str
    is_text: bool = False
    has_faces: bool = True

    @property
    def vertex(self) -> struct.Struct:
        return VERTEX if self.has_faces else STAMPED_VERTEX


FORMS = (
    Form("binary mesh"),
    Form("ASCII mesh", is_text=True),
    Form("binary cloud with keyframes", has_faces=False),
)


def place(progress: float, drift: float, out: float = 0, up: float = 0) -> Point:
    """A point of the cross-section at `progress`, from 0 to 1; `drift` is 0 for the true one."""
    angle = (math.tau * LAPS + drift * TURN) * progress
    x, y, z = (drift * progress * part for part in OFFSET)
    radius = RING_RADIUS + out
    return x + radius * math.cos(angle), y + radius * math.sin(angle), z + up


def write_trajectory(path: Path, drift: float) -> None:
    with path.open("w") as file:
        for key in range(KEYFRAMES):
            progress = key / (KEYFRAMES - 1)
            half = (math.tau * LAPS + drift * TURN) * progress / 2
            print(key, *place(progress, drift), 0, 0, math.sin(half), math.cos(half), file=file)


def wall(rings: int, drift: float) -> Iterator[Point]:
    for ring, step in itertools.product(range(rings), range(AROUND)):
        angle = math.tau * step / AROUND
        out, up = TUNNEL_RADIUS * math.cos(angle), TUNNEL_RADIUS * math.sin(angle)
        yield place(ring / (rings - 1), drift, out, up)


def triangles(rings: int) -> Iterator[tuple[int, int, int]]:
    for ring, step in itertools.product(range(rings - 1), range(AROUND)):
        here, beside = ring * AROUND + step, ring * AROUND + (step + 1) % AROUND
        yield here, beside, here + AROUND
        yield beside, beside + AROUND, here + AROUND


def write_mesh(path: Path, form: Form, rings: int) -> None:
    header = [
        "ply",
        f"format {'ascii' if form.is_text else 'binary_little_endian'} 1.0",
        f"element vertex {rings * AROUND}",
        *(f"property float {axis}" for axis in "xyz"),
        *(f"property uchar {colour}" for colour in ("red", "green", "blue")),
    ]
    if form.has_faces:
        header.append(f"element face {2 * (rings - 1) * AROUND}")
        header.append("property list uchar int vertex_indices")
    else:
        header.append("property int keyframe")
    with path.open("wb") as file:

        def write(layout: struct.Struct, *values: float) -> None:
            if form.is_text:
                file.write(" ".join(f"{value:.8g}" for value in values).encode() + b"\n")
            else:
                file.write(layout.pack(*values))

        file.write("\n".join([*header, "end_header\n"]).encode())
        for index, point in enumerate(wall(rings, 1)):
            stamp = [] if form.has_faces else [round(index // AROUND * (KEYFRAMES - 1) / rings)]
            write(form.vertex, *point, index % 256, 128, 0, *stamp)
        for corners in triangles(rings) if form.has_faces else ():
            write(FACE, 3, *corners)


def error(path: Path, form: Form, rings: int) -> float:
    """The root mean square distance of the vertices from their true places."""
    total = 0.0
    with path.open("rb") as file:
        while file.readline() not in (b"end_header\n", b""):
            pass
        for truth in wall(rings, 0):
            if form.is_text:
                values = tuple(map(float, file.readline().split()))
            else:
                values = form.vertex.unpack(file.read(form.vertex.size))
            total += math.dist(values[:3], truth) ** 2
    return math.sqrt(total / (rings * AROUND))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--build", type=Path, default=HERE.parent / "build")
    options = parser.parse_args()
    rings = max(2, options.vertices // AROUND)
    table = Table()
    missed_on = []
    with tempfile.TemporaryDirectory() as folder:
        mesh, before, after, out = (
            Path(folder) / name for name in ("map.ply", "before.tum", "after.tum", "bent.ply")
        )
        write_trajectory(before, 1)
        write_trajectory(after, 0)
        for form in FORMS:
            write_mesh(mesh, form, rings)
            flags = ["--before", before, "--after", after, "--out", out]
            usage, _ = measure([options.build / "covey", "deform", mesh, *flags])
            drifted, bent = error(mesh, form, rings), error(out, form, rings)
            if not LEAST_GAIN * bent <= drifted:
                missed_on.append(form.name)
            table.add(
                {
                    "input": form.name,
                    "MB": f"{mesh.stat().st_size / MEGABYTE:.0f}",
                    "seconds": f"{usage.seconds:.1f}",
                    "CPU seconds": f"{usage.cpu_seconds:.1f}",
                    "peak MB": f"{usage.peak_megabytes:.0f}",
                    "error before, m": f"{drifted:.3f}",
                    "error after, m": f"{bent:.4f}",
                }
            )
    print()
    return 0 if check_target(f"The error falls {LEAST_GAIN}-fold", missed_on) else 1


if __name__ == "__main__":
    sys.exit(main())
