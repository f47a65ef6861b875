"""The Markdown that the benchmarks print."""

from collections.abc import Iterable, Sequence


class Table:
    """Prints Markdown rows as they come, under the first row's keys."""

    def __init__(self) -> None:
        self.has_header = False

    def add(self, row: dict[str, object]) -> None:
        lines: list[Iterable[object]] = [] if self.has_header else [row.keys(), ["---"] * len(row)]
        self.has_header = True
        for cells in [*lines, row.values()]:
            print("|", " | ".join(map(str, cells)), "|", flush=True)


def check_target(target: str, missed_on: Sequence[str]) -> bool:
    print(f"- {target}:", f"**missed** on {', '.join(missed_on)}" if missed_on else "met")
    return not missed_on
