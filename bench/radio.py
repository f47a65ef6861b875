"""Prints how teams fare on real loss, delay and queues, in network namespaces. It needs root.

Exits 0 if every target is met, and 1 if not.
"""

import argparse
import os
import sys
from pathlib import Path

import radio_sandbox
from programs import HERE
from radio_emulator import report_emulator
from radio_fairness import LOADS, report_fairness
from radio_loss import CLEAN_RUNS, TOLERANCES, report_clean, report_delay, report_loss

PARTS = {
    "loss": report_loss,
    "delay": report_delay,
    "clean": report_clean,
    "emulator": report_emulator,
    "fairness": report_fairness,
}
# The rows of these parts can be chosen with --only.
ROWS = {"loss": list(TOLERANCES), "clean": list(CLEAN_RUNS), "fairness": list(LOADS)}
CAP_SECONDS_PER_PART = 3600


def whole_numbers(text: str) -> list[int]:
    if not all(word.isdecimal() for word in text.split(",")):
        raise argparse.ArgumentTypeError(f"'{text}' is not a list of whole numbers, such as 10,30")
    return [int(word) for word in text.split(",")]


def executable(text: str) -> Path:
    if not Path(text).is_file() or not os.access(text, os.X_OK):
        raise argparse.ArgumentTypeError(f"there is no executable {text}")
    return Path(text).resolve()


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run.sh --radio", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"default: {', '.join(PARTS)}")
    add("--covey", type=executable, default=str(HERE.parent / "build" / "covey"), metavar="FILE")
    add("--before", type=executable, metavar="FILE", help="an older executable, for clean")
    add("--runs", type=int, default=3, help="of delay and emulator; default: %(default)s")
    add("--jobs", type=int, default=3, help="mostly idle runs at once; default: %(default)s")
    add("--cap", type=int, default=150, help="seconds for each run; default: %(default)s")
    add("--keep", type=Path, metavar="DIR", help="copy each run's logs and report there")
    add("--only", action="append", metavar="ROW", help=f"choose rows, one to a flag: {ROWS}")
    add("--losses", type=whole_numbers, metavar="PERCENT,...", help="for loss and emulator")
    add("--delays", type=whole_numbers, metavar="MS,...", help="for emulator")
    add("--rates", type=whole_numbers, metavar="KBIT,...", help="for fairness")
    add("--queues", type=whole_numbers, metavar="MS,...", help="for fairness")
    options = parser.parse_intermixed_args()
    options.parts = options.parts or list(PARTS)
    for part in options.parts:
        if part not in PARTS:
            parser.error(f"there is no part '{part}'; choose from {', '.join(PARTS)}")
        if options.only and part in ROWS and not set(options.only) & set(ROWS[part]):
            parser.error(f"--only leaves no row of {part}; choose from {', '.join(ROWS[part])}")
    for row in options.only or []:
        if not any(row in ROWS.get(part, []) for part in options.parts):
            parser.error(f"the chosen parts have no row '{row}'")
    counts = [options.runs, options.jobs, options.cap]
    if min(counts + (options.rates or []) + (options.queues or [])) < 1:
        parser.error("--runs, --jobs, --cap, --rates and --queues must be at least 1")
    if max(options.losses or [0]) > 99:
        parser.error("--losses must be below 100")
    if not (Path(os.environ.get("COVEY_DATA", "/nowhere")) / "benchmarks").is_dir():
        parser.error("set COVEY_DATA to the folder that holds benchmarks/NAME.g2o")
    return options


def main() -> int:
    options = parse_options()
    if obstacle := radio_sandbox.obstacle():
        print(f"radio: cannot run, as {obstacle}", file=sys.stderr)
        return 1
    radio_sandbox.enter(CAP_SECONDS_PER_PART * len(options.parts))
    met = []
    for part in options.parts:
        met.append(PARTS[part](options))
        print(flush=True)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
