"""The emulator beside the real thing: the same team, in the same namespaces, timed the same way."""

import argparse
from dataclasses import dataclass, replace

from radio_bench import NO_RESULT, each_cell, make_job, make_team, median_run, run_team
from radio_network import open_network
from radio_team import TeamResult
from table import Table, check_target

LOSSES = (0, 10, 30, 45)
DELAYS_MS = (0, 20, 100)
QUEUE_MS = 200
MAX_FACTOR = 1.5
MAX_COUNT_ERROR = 0.03


@dataclass(frozen=True)
class Link:
    graph: str
    loss_percent: int
    delay_ms: int
    # Zero stands for no limit.
    kilobits: int = 0

    def __str__(self) -> str:
        rate = f" {self.kilobits} kbit" if self.kilobits else ""
        return f"{self.graph} {self.loss_percent}% {self.delay_ms} ms{rate}"


NARROW_LINKS = (Link("intel", 0, 20, 250), Link("sphere", 10, 20, 2000))


def run_real(options: argparse.Namespace, link: Link, repeat: int) -> TeamResult:
    job = make_job(options, link.graph)
    routed = range(job.members if link.kilobits else 0)
    with open_network(job.members, link.loss_percent, link.delay_ms, routed) as network:
        if link.kilobits:
            network.limit_each_link(link.kilobits, QUEUE_MS)
        with make_team(options, f"real {link} {repeat}", job, network) as team:
            return team.run()


def run_emulated(options: argparse.Namespace, link: Link, repeat: int) -> TeamResult:
    flags = [f"--drop={link.loss_percent / 100}", f"--delay={link.delay_ms}ms", f"--seed={repeat}"]
    if link.kilobits:
        flags.append(f"--bandwidth={link.kilobits}kbit")
    job = replace(make_job(options, link.graph), flags=tuple(flags))
    return run_team(options, f"emulated {link} {repeat}", job)


def report_emulator(options: argparse.Namespace) -> bool:
    print(f"Real and emulated links. Each time is the median of {options.runs} runs.\n")
    losses, delays = options.losses or LOSSES, options.delays or DELAYS_MS
    links = [Link("intel", loss, delay) for delay in delays for loss in losses]
    if not options.losses and not options.delays:
        links += NARROW_LINKS
    table, apart, miscounted = Table(), list[str](), list[str]()

    def run(link: Link) -> tuple[TeamResult, TeamResult]:
        return (
            median_run(options, lambda repeat: run_real(options, link, repeat)),
            median_run(options, lambda repeat: run_emulated(options, link, repeat)),
        )

    # With no delay a run is limited by the processor, so it runs alone.
    for group, jobs in (
        ([link for link in links if link.delay_ms == 0], 1),
        ([link for link in links if link.delay_ms > 0], options.jobs),
    ):
        for link, (real, emulated) in each_cell(group, run, apart, jobs):
            ratio = emulated.seconds / real.seconds
            table.add(
                {
                    "graph": link.graph,
                    "loss": f"{link.loss_percent}%",
                    "delay": f"{link.delay_ms} ms",
                    "rate": f"{link.kilobits} kbit" if link.kilobits else "",
                    "real: s": f"{real.seconds:.2f}",
                    "emulated: s": f"{emulated.seconds:.2f}",
                    "emulated / real": f"{ratio:.2f}",
                    "real: kB sent": f"{real.sent_bytes / 1e3:.0f}",
                    "above the kernel's count": f"{real.count_error:+.1%}",
                }
            )
            if max(ratio, 1 / ratio) > MAX_FACTOR:
                apart.append(str(link))
            if abs(real.count_error) > MAX_COUNT_ERROR:
                miscounted.append(str(link))
    print()
    miscounted += [label for label in apart if label.endswith(NO_RESULT)]
    met = check_target(f"the times agree within a factor of {MAX_FACTOR}", apart)
    return check_target("bytes.sent is within 3% of the kernel's count", miscounted) and met
