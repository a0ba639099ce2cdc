"""The committed schema, and the frozen copy of each release's."""

import gzip
import json
import tomllib
from dataclasses import dataclass
from pathlib import Path

from tests.contract.breaks import breaking_changes


@dataclass(frozen=True)
class Contract:
    root: Path = Path(__file__).parents[2]

    @property
    def committed(self):
        return self.root / "docs/openapi.json"

    @property
    def this_release(self):
        version = tomllib.loads((self.root / "pyproject.toml").read_text())["project"]["version"]
        return self.root / f"tests/contract/releases/{version}.json.gz"

    def broken_by(self, schema):
        earlier = {path.name: gzip.decompress(path.read_bytes()) for path in self.this_release.parent.glob("*.gz")}
        if self.committed.exists():
            earlier[self.committed.name] = self.committed.read_bytes()
        new = json.loads(as_text(schema))
        return [
            f"{name}: {each}" for name in sorted(earlier) for each in breaking_changes(json.loads(earlier[name]), new)
        ]

    def rewrite(self, schema):
        if breaks := self.broken_by(schema):
            raise SystemExit("\n".join(["Nothing was written, because this would break clients:", *breaks]))
        content = as_text(schema).encode()
        self.committed.write_bytes(content)
        if not self.this_release.exists():
            self.this_release.write_bytes(gzip.compress(content, mtime=0))


def as_text(schema):
    return _lines(schema, 0) + "\n"


def _lines(value, depth):
    """JSON with one line for each parameter, response and field, so that a diff is short."""
    is_flat = isinstance(value, list) and all(isinstance(each, str) for each in value)
    if depth == 5 or is_flat or not value or not isinstance(value, dict | list):
        return json.dumps(value)
    if isinstance(value, dict):
        ends, items = "{}", [f"{json.dumps(key)}: {_lines(each, depth + 1)}" for key, each in value.items()]
    else:
        ends, items = "[]", [_lines(each, depth + 1) for each in value]
    indent = "\n" + "  " * depth
    return ends[0] + ",".join(f"{indent}  {item}" for item in items) + indent + ends[1]
