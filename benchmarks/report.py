"""Figures beside their targets, as Markdown."""

from collections.abc import Sequence
from math import ceil
from statistics import median

from benchmarks.scenarios import FLOOR, Scenario

Timings = dict[int, dict[str, list[float]]]  # milliseconds, by size and scenario

MAX_GROWTH = 1.5
# One of Cortex's scenarios, django-wiki's like it, and how many times faster Cortex should be.
RIVALS = {
    "page-artifact": ("wiki-page", 4),
    "search-rare-page": ("wiki-search-rare", 50),
    "search-common-page": ("wiki-search-common", 50),
}


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(headings, *rows, strict=True)]
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in lines)


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def p95(values: list[float]) -> float:
    return sorted(values)[ceil(0.95 * len(values)) - 1]


def latencies(scenarios: list[Scenario], timings: Timings) -> str:
    headings = ["Scenario", "Target, floors"]
    for size in timings:
        headings += [f"{size:,}: median ms", "p95 ms", "Floors"]
    if len(timings) > 1:
        headings.append(f"Growth, to {MAX_GROWTH}")
    rows = [_row(each, timings) for each in scenarios if _is_ours(each)]
    return "\n".join([table(headings, rows), *_comparison(timings[min(timings)])])


def _is_ours(scenario: Scenario) -> bool:
    return all(scenario.name != theirs for theirs, _ in RIVALS.values())


def _row(scenario: Scenario, timings: Timings) -> list[str]:
    cells = [scenario.name, str(scenario.floors or "")]
    for by_name in timings.values():
        values = by_name[scenario.name]
        floors = median(values) / median(by_name[FLOOR])
        outcome = f" {verdict(floors <= scenario.floors)}" if scenario.floors else ""
        cells += [f"{median(values):.1f}", f"{p95(values):.1f}", f"{floors:.1f}{outcome}"]
    if len(timings) > 1:
        growth = median(timings[max(timings)][scenario.name]) / median(timings[min(timings)][scenario.name])
        is_excused = scenario.may_grow or scenario.name == FLOOR
        cells.append(f"{growth:.2f}" if is_excused else f"{growth:.2f} {verdict(growth <= MAX_GROWTH)}")
    return cells


def _comparison(by_name: dict[str, list[float]]) -> list[str]:
    rows = []
    for name, (rival, target) in RIVALS.items():
        if name in by_name and rival in by_name:
            ours, theirs = median(by_name[name]), median(by_name[rival])
            outcome = f"{theirs / ours:.1f} {verdict(theirs / ours >= target)}"
            rows.append([name, f"{ours:.1f}", f"{theirs:.1f}", str(target), outcome])
    return [table(["Scenario", "Cortex, ms", "django-wiki, ms", "Target", "Times faster"], rows)] if rows else []
