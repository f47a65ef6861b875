"""Runs teams in network namespaces, with real loss, firewalls, NAT and changing addresses."""

import argparse
import fnmatch
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

import radio_sandbox
from cases import CASES, HOSTS_FILE
from fixture import CASE_CAP_SECONDS, CheckError, Fixture, solve_cleanly
from probes import PROBES
from programs import HERE, RunError, measure
from radio_team import Job

ALL = PROBES | CASES


def parse_options():
    parser = argparse.ArgumentParser(
        prog="tests/radio/run.sh", description=__doc__, epilog=f"cases: {', '.join(ALL)}"
    )
    parser.add_argument("patterns", nargs="*", metavar="CASE", help="a name, or one with * in it")
    parser.add_argument("--covey", type=Path, default=HERE.parent / "build" / "covey")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="copy logs and reports there")
    parser.add_argument("--jobs", type=int, default=6, help="cases at once; default: %(default)s")
    parser.add_argument(
        "--cap", type=int, default=CASE_CAP_SECONDS, help="seconds for a team; default: %(default)s"
    )
    options = parser.parse_intermixed_args()
    for pattern in options.patterns:
        if not fnmatch.filter(ALL, pattern):
            parser.error(f"there is no case '{pattern}'; choose from {', '.join(ALL)}")
    if min(options.jobs, options.cap) < 1:
        parser.error("--jobs and --cap must be at least 1")
    patterns = options.patterns or ["*"]
    options.names = [name for name in ALL if any(fnmatch.fnmatch(name, p) for p in patterns)]
    return options


def choose_graph(covey):
    data = os.environ.get("COVEY_DATA")
    if data and (intel := Path(data) / "benchmarks" / "intel.g2o").exists():
        return intel
    graph = radio_sandbox.SCRATCH / "city.g2o"
    measure([covey, "generate", "city", "--dimension=2", "--agents=4", "--out", graph])
    return graph


def run_case(name, fixture):
    """Returns whether the case passed, and what to print."""
    began = time.monotonic()
    try:
        ALL[name](fixture)
    except (CheckError, RunError, OSError) as error:
        return False, f"FAILED {name}: {error}"
    return True, f"ok     {name} ({time.monotonic() - began:.1f} s)"


def main():
    options = parse_options()
    if obstacle := radio_sandbox.obstacle():
        print(f"radio: SKIPPED, as {obstacle}")
        return 0
    if not options.covey.is_file():
        print(f"radio: there is no executable {options.covey}; build it first", file=sys.stderr)
        return 2
    radio_sandbox.enter((options.cap + 30) * (len(options.names) // options.jobs + 2))
    radio_sandbox.replace_file(Path("/etc/hosts"), HOSTS_FILE)
    covey = options.covey.resolve()
    job = Job(covey, choose_graph(covey))
    fixture = Fixture(job, solve_cleanly(job), options.cap)
    print(f"radio: {len(options.names)} cases on {job.input.name}", flush=True)
    failures = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = [
            pool.submit(run_case, name, replace(fixture, keep=options.keep and options.keep / name))
            for name in options.names
        ]
        for run in as_completed(runs):
            has_passed, text = run.result()
            failures += not has_passed
            print(text, flush=True)
    print(f"radio: {len(runs) - failures} passed, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
