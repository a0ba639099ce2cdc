"""Time `cortex import` on generated ADRs of about 5 KB: `python benchmarks/importing.py [COUNT]...`.

Each count gets a new installation with the embedded database. The time is the whole command's, start-up included.
Every record links to an earlier one, and every tenth is superseded.
"""

import json
import os
import random
import resource
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstv" for vowel in "aeiou"]
SECTIONS = ("Context", "Options", "Decision", "Consequences")


def write_records(folder: Path, count: int) -> int:
    """Returns their size in bytes."""
    chance = random.Random(1)
    vocabulary = ["".join(chance.choices(SYLLABLES, k=chance.randint(1, 4))) for _ in range(5000)]

    def words(length: int) -> str:
        return " ".join(vocabulary[int(len(vocabulary) ** chance.random()) - 1] for _ in range(length))  # Zipf's law

    folder.mkdir()
    size = 0
    for number in range(1, count + 1):
        is_superseded = number % 10 == 5 and number < count
        status = f"Superseded by [{number + 1}]({number + 1:05}-record.md)" if is_superseded else "Accepted"
        day = date(2015, 1, 1) + timedelta(days=3000 * number // count)
        parts = [f"# {number}. Use {words(5)}", f"Date: {day}", "## Status", status]
        for section in SECTIONS:
            parts += [f"## {section}", f"{words(70)}.", f"{words(70)}.", "\n".join(f"- {words(12)}" for _ in range(4))]
        parts += [f"```yaml\n{words(1)}: {words(4)}\n```", f"See [this]({chance.randint(1, number):05}-record.md)."]
        size += (folder / f"{number:05}-record.md").write_text("\n\n".join(parts))
    return size


def measure(count: int) -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "adr")
        size = write_records(folder, count)
        environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
        environment["CORTEX_HOME"] = f"{scratch}/home"

        def cortex(*arguments: str) -> bytes:
            return subprocess.check_output([Path(sys.executable).with_name("cortex"), *arguments], env=environment)

        cortex("workspace", "add", "acme")
        for action in ("created", "unchanged"):
            start, cpu = perf_counter(), _cpu_seconds()
            report = json.loads(cortex("import", str(folder), "--json"))
            wall, cpu = perf_counter() - start, _cpu_seconds() - cpu
            assert [row["action"] for row in report["records"]] == [action] * count
            print(f"{count:6,} records of {size // count:,} bytes, {action:9}  {wall:6.1f} s  {cpu:6.1f} s of CPU")


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    for count in map(int, sys.argv[1:] or ["1000", "10000"]):
        measure(count)
