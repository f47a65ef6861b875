"""The rotation solvers and the sparsifier, beside their papers' figures."""

import argparse
import csv
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from programs import HERE, Benchmark, load_benchmarks, measure, run_command
from table import Table, check_target

EPSILONS = (0, 0.25, 0.5, 1, 1.5, 2, 4)
# The thesis stops at a gradient norm of 1e-5. Covey stops by the predicted decrease of the cost,
# and these flags ask for its tightest tolerance.
TIGHTEST = ("--gap", "1e-12", "--certify", "none")
# The thesis's time for another complement of about the same size (figure 8-10).
THESIS_SECONDS = 10.2
# Each graph's factor, and the cost that Nasiri's table III gives for it.
NOISY = {"garage": (80, 8070), "cubicle": (5, 16180)}


@dataclass(frozen=True)
class Known:
    """A row of rotations.csv. Zero stands for a figure that is not known."""

    optimum: float
    thesis_iterations: float
    thesis_kilobytes: float
    two_stage_cost: float
    unit_weight_optimum: float


def load_known() -> dict[str, Known]:
    with (HERE / "rotations.csv").open(newline="") as file:
        rows = list(csv.reader(file))[1:]
    return {name: Known(*(float(cell or 0) for cell in cells)) for name, *cells in rows}


def run_report(build: Path, *arguments: object) -> dict[str, Any]:
    """The report, with each phase under its name as well."""
    report = run_command(build, *arguments)[1]
    return report | {phase["name"]: phase for phase in report["phases"]}


def stopping_cells(label: str, run: dict[str, Any]) -> dict[str, object]:
    """The search's cost in iterations and uploads, and the last gradient norm that it evaluated."""
    return {
        f"{label}: iterations": run["iterations"],
        f"{label}: kB up": f"{run['optimise']['uploaded'] / 1e3:.1f}",
        f"{label}: gradient norm": f"{run['trace'][-1]['gradient_norm']:.0e}",
    }


def against_thesis(build: Path, graphs: Sequence[tuple[Benchmark, Known]]) -> bool:
    table, missed = Table(), []
    for graph, known in graphs:
        run = run_report(build, "rotations", graph.path)
        tight = run_report(build, "rotations", graph.path, *TIGHTEST)
        both = run_report(build, "solve", graph.path, "--method", "two-stage")
        error, kilobytes = run["cost"] / known.optimum - 1, run["optimise"]["uploaded"] / 1e3
        two_stage_error = both["cost"] / known.two_stage_cost - 1
        table.add(
            {
                "graph": graph.name,
                "status": run["status"],
                **stopping_cells("default", run),
                **stopping_cells("tightest", tight),
                "thesis: iterations": f"{known.thesis_iterations:g}",
                "thesis: kB up": f"{known.thesis_kilobytes:g}",
                "entries kept": f"{run['sparsity']['share']:.0%}",
                "hops in all": run["hops"],
                "kB up in all": f"{run['bytes']['uploaded'] / 1e3:.0f}",
                "two-stage: iterations": both["iterations"],
                "kB sent": f"{both['bytes']['sent'] / 1e3:.0f}",
            }
        )
        if (
            abs(error) > 1e-6
            or abs(two_stage_error) > 1e-4
            or run["iterations"] > known.thesis_iterations + 4
            or (known.thesis_kilobytes > 50 and kilobytes > 1.25 * known.thesis_kilobytes)
        ):
            missed.append(graph.name)
    print()
    return check_target(
        "known costs, in the thesis's iterations + 4 and 1.25 times its bytes", missed
    )


def trade_of_epsilon(build: Path, graph: Benchmark) -> None:
    table = Table()
    for epsilon in EPSILONS:
        run = run_report(build, "rotations", graph.path, "--epsilon", epsilon)
        table.add(
            {
                f"epsilon on {graph.name}": epsilon,
                "entries kept": f"{run['sparsity']['share']:.1%}",
                "iterations": run["iterations"],
                "kB up": f"{run['optimise']['uploaded'] / 1e3:.0f}",
            }
        )


def sparsifier_time(build: Path) -> bool:
    output = measure([build / "bench" / "sparsify"], {"OPENBLAS_NUM_THREADS": "1"})[1]
    seconds, entries, kept = output.split()
    print(f"Sparsifying {entries} entries to {kept} takes {float(seconds):.3f} s.\n")
    is_slow = float(seconds) > THESIS_SECONDS / 10
    return check_target(
        f"under a tenth of the thesis's {THESIS_SECONDS} s", ["it"] if is_slow else []
    )


def primal_dual(build: Path, graphs: Sequence[tuple[Benchmark, Known]]) -> bool:
    table, missed = Table(), []
    for graph, known in graphs:
        run = run_report(build, "rotations", graph.path, "--method=primal-dual", "--unit-weights")
        error = run["cost"] / known.unit_weight_optimum - 1
        table.add(
            {
                "primal-dual on": graph.name,
                "status": run["status"],
                "iterations": run["iterations"],
                "hops": run["hops"],
                "MB sent": f"{run['bytes']['sent'] / 1e6:.1f}",
            }
        )
        if run["status"] != "certified" or abs(error) > 1e-6 or run["iterations"] > 10:
            missed.append(graph.name)
    print()
    return check_target("certified at the known optimum in 10 iterations", missed)


def high_noise(build: Path, graphs: dict[str, Benchmark]) -> bool:
    table, missed = Table(), []
    for name, (factor, published) in NOISY.items():
        with tempfile.TemporaryDirectory() as folder:
            noisy = Path(folder) / "noisy.g2o"
            scale = ["generate", "scaled", graphs[name].path, "--factor", factor, "--out", noisy]
            measure([build / "covey", *scale])
            for method in ("rs-ps", "newton"):
                run = run_report(build, "solve", noisy, "--method", method, "--certify", "none")
                table.add(
                    {
                        "graph": f"{name} x {factor}",
                        "method": method,
                        "cost / paper": f"{run['cost']:.1f} / {published}",
                        "iterations": run["iterations"],
                        "MB sent": f"{run['bytes']['sent'] / 1e6:.0f}",
                    }
                )
                if run["cost"] > 1.01 * published:
                    missed.append(f"{name} by {method}")
    print()
    return check_target("within 1% of the paper, or below", missed)


def report_rotations(benchmarks: Sequence[Benchmark], options: argparse.Namespace) -> bool:
    """Always with five robots and a server, as in the thesis."""
    known, build = load_known(), options.build
    graphs = [(graph, known[graph.name]) for graph in benchmarks if graph.name in known]
    print("\n")
    met = [against_thesis(build, [pair for pair in graphs if pair[1].optimum])]
    print()
    trade_of_epsilon(build, load_benchmarks()["cubicle"])
    print()
    met.append(sparsifier_time(build))
    print()
    met.append(primal_dual(build, [pair for pair in graphs if pair[1].unit_weight_optimum]))
    print()
    met.append(high_noise(build, load_benchmarks()))
    return all(met)
