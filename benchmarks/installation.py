"""A data folder of generated artifacts, kept between runs, and what a client needs to know about it."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import click

ROOT = Path(__file__).resolve().parent.parent

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=ROOT / ".bench",
    envvar="BENCH_DATA",
    help="Where data folders are kept between runs. Default: $BENCH_DATA, or .bench.",
)
size_option = click.option("--size", default=100_000, show_default=True, help="The number of artifacts.")


def _sizes(text: str) -> list[int]:
    return sorted({int(size) for size in text.split(",")})


sizes_option = click.option("--sizes", default="10000,100000", show_default=True, type=_sizes, metavar="N,N")


@dataclass(frozen=True)
class Sample:
    """A steward without clearance, and things that they can see."""

    api_key: str
    handle: str
    password: str
    workspace: str
    artifact_ids: list[str]
    accepted_ids: list[str]
    subcortex_ids: list[str]
    owner_ids: list[str]
    tags: list[str]
    common_words: list[str]
    rare_words: list[str]
    title_words: list[str]


class Installation:
    def __init__(self, data: Path, size: int) -> None:
        self.data, self.size = data, size
        self.home = data / str(size)
        self.unfinished_marker = data / f"{size}.unfinished"
        self._sample_file = data / f"{size}.json"

    @property
    def is_built(self) -> bool:
        return self._sample_file.exists() and self.home.exists() and not self.unfinished_marker.exists()

    @cached_property
    def sample(self) -> Sample:
        return Sample(**json.loads(self._sample_file.read_text()))

    @property
    def environment(self) -> dict[str, str]:
        """Cortex's defaults, whatever the caller has configured. Requests are counted, but never refused."""
        foreign = ("CORTEX_", "DATABASE_URL", "REDIS_URL")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        return inherited | {"CORTEX_HOME": str(self.home), "CORTEX_RATE_LIMITS": ",".join(["100000000"] * 5)}

    def build(self) -> None:
        """In a process of its own, since Django can be set up for only one data folder."""
        command = [sys.executable, "-m", "benchmarks.data", str(self.size), f"--data={self.data}"]
        if not self.is_built and subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode:
            raise click.ClickException(f"{self.home} could not be built.")

    def finish(self, sample: Sample) -> None:
        self._sample_file.touch(mode=0o600)
        self._sample_file.write_text(json.dumps(asdict(sample)))
        self.unfinished_marker.unlink()

    @contextmanager
    def opened(self, **variables: str) -> Iterator[None]:
        """Set Django up in this process, with the database running and migrated."""
        from cortex.runtime.startup import database

        environment = self.environment | variables
        os.environ.clear()
        os.environ.update(environment)
        with database():
            yield
