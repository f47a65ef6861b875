"""GTSAM's usual pipeline on a pose graph with Covey's weights, in one process, with no certificate.

    gtsam_peer.py INPUT.g2o OUTPUT.g2o RELATIVE_TOLERANCE

prints {"seconds": ..., "cost": ..., "iterations": ...}. The seconds are those of GTSAM's reading,
start, search and writing; Python's own start and the change of weights are left out. GTSAM measures
an error by its logarithm and Covey by a chord, so their optima differ a little where errors are
large.
"""

# mypy: disable-error-code="import-not-found"

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import gtsam
import numpy as np

MAX_ITERATIONS = 1000
# As for Ceres: the start is good, so begin with Gauss-Newton steps.
INITIAL_DAMPING = 1e-12
# For each kind of edge: its dimension, and the size of its matrix.
EDGES = {"EDGE_SE2": (2, 3), "EDGE_SE3:QUAT": (3, 6)}


def with_two_weights(fields: list[str]) -> str:
    """The edge with tau on its translation and 2 kappa on its angle, as in docs/formats.md."""
    dimension, size = EDGES[fields[0]]
    upper = np.triu_indices(size)
    first = len(fields) - len(upper[0])
    matrix = np.zeros((size, size))
    matrix[upper] = [float(field) for field in fields[first:]]
    matrix += np.triu(matrix, 1).T
    tau = dimension / np.trace(np.linalg.inv(matrix[:dimension, :dimension]))
    spread = np.trace(np.linalg.inv(matrix[dimension:, dimension:]))
    angular = (2 if dimension == 2 else 3) / spread
    weights = np.diag([tau] * dimension + [angular] * (size - dimension))
    return " ".join([*fields[:first], *map(str, weights[upper])])


def start_of(graph: Any, is_3d: bool) -> Any:
    """Fixes the first pose, and returns the chordal start or, in 2D, that of LAGO."""
    first = graph.at(0).keys()[0]
    if is_3d:
        graph.addPriorPose3(first, gtsam.Pose3(), gtsam.noiseModel.Unit.Create(6))
        return gtsam.InitializePose3.initialize(graph)
    graph.addPriorPose2(first, gtsam.Pose2(), gtsam.noiseModel.Unit.Create(3))
    return gtsam.lago.initialize(graph, False)


def solve(source: Path, is_3d: bool, output: str, tolerance: float) -> dict[str, float]:
    began = time.perf_counter()
    graph, _ = gtsam.readG2o(str(source), is_3d)
    start = start_of(graph, is_3d)
    options = gtsam.LevenbergMarquardtParams()
    options.setlambdaInitial(INITIAL_DAMPING)
    options.setRelativeErrorTol(tolerance)
    options.setAbsoluteErrorTol(0)
    options.setMaxIterations(MAX_ITERATIONS)
    search = gtsam.LevenbergMarquardtOptimizer(graph, start, options)
    gtsam.writeG2o(graph, search.optimize(), output)
    seconds = time.perf_counter() - began
    return {"seconds": seconds, "cost": 2 * search.error(), "iterations": search.iterations()}


def main() -> None:
    source, output, tolerance = sys.argv[1:]
    lines = (line.split() for line in Path(source).read_text().splitlines())
    edges = [fields for fields in lines if fields and fields[0] in EDGES]
    is_3d = EDGES[edges[0][0]][0] == 3
    with tempfile.TemporaryDirectory() as folder:
        weighted = Path(folder) / "weighted.g2o"
        weighted.write_text("".join(with_two_weights(edge) + "\n" for edge in edges))
        print(json.dumps(solve(weighted, is_3d, output, float(tolerance))))


if __name__ == "__main__":
    main()
