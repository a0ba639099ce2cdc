"""Split off YAML or TOML front matter. Every value stays text: `007` is no octal number, `no` no boolean."""

import re
import tomllib
from dataclasses import dataclass, field

import yaml

from cortex.exchange.reading.records import Unreadable

MAX_LENGTH = 16_384
MAX_DEPTH = 10
MAX_ALIASES = 20

# Site generators keep a page's own keys one level down.
_GROUPS = ("adr", "meta", "metadata", "params", "extra", "taxonomies")
_OPENING = re.compile(r"\s*(---|\+\+\+)[ \t]*\n")
_PAIR = re.compile(r"""[ \t]*["']?(\w[\w -]{0,60})["']?[ \t]*[:=](.*)""")


@dataclass
class FrontMatter:
    pairs: list[tuple[str, str]] = field(default_factory=list)
    warning: str | None = None


def split_front_matter(text: str) -> tuple[FrontMatter, str]:
    opening = _OPENING.match(text)
    closing = opening and re.compile(rf"^(?:{re.escape(opening[1])}|\.\.\.)[ \t]*$", re.M).search(text, opening.end())
    if not opening or not closing:
        return FrontMatter(), text
    source, rest = text[opening.end() : closing.start()], text[closing.end() :]
    content = [line for line in source.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    if content and not _PAIR.match(content[0]):  # prose between two horizontal rules
        return FrontMatter(), text
    if len(source) > MAX_LENGTH:
        raise Unreadable(f"its front matter is longer than {MAX_LENGTH:,} characters")
    try:
        return FrontMatter(_yaml_pairs(source) if opening[1] == "---" else _toml_pairs(source)), rest
    except (yaml.YAMLError, tomllib.TOMLDecodeError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1 + opening[0].count(chr(10))}" if mark else ""
        warning = f"The front matter is not valid{place}, so it was read line by line. Check its values."
        return FrontMatter(_recovered_pairs(source), warning), rest


def _yaml_pairs(source: str) -> list[tuple[str, str]]:
    depth = aliases = 0
    for event in yaml.parse(source, yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if depth > MAX_DEPTH or aliases > MAX_ALIASES:
            raise Unreadable(f"its front matter has more than {MAX_DEPTH} levels or {MAX_ALIASES} aliases")
    root = yaml.compose(source, yaml.BaseLoader)
    if root is None:
        return []
    if not isinstance(root, yaml.MappingNode):
        raise yaml.YAMLError("not a mapping")

    def text_of(node: yaml.Node) -> str:
        if isinstance(node, yaml.ScalarNode):
            # An escape such as "\0" or "\ud800" gives a character that no database stores.
            return re.sub(r"[\0\ud800-\udfff\ufeff]", "", node.value).strip()
        return source[node.start_mark.index : node.end_mark.index].strip()  # such as an unfilled {placeholder}

    def is_group(key: yaml.Node, value: yaml.Node) -> bool:
        return isinstance(value, yaml.MappingNode) and text_of(key).lower() in _GROUPS

    pairs = [pair for key, value in root.value for pair in (value.value if is_group(key, value) else [(key, value)])]
    return [
        (text_of(key), ", ".join(map(text_of, value.value)) if isinstance(value, yaml.SequenceNode) else text_of(value))
        for key, value in pairs
    ]


def _toml_pairs(source: str) -> list[tuple[str, str]]:
    data = tomllib.loads(source)
    tables = [data, *(data[key] for key in _GROUPS if isinstance(data.get(key), dict))]
    return [
        (key, (", ".join(map(str, value)) if isinstance(value, list) else str(value)).replace("\0", ""))
        for table in tables
        for key, value in table.items()
        if not isinstance(value, dict)
    ]


def _recovered_pairs(source: str) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    for line in source.split("\n"):
        if (pair := _PAIR.match(line)) and not (pairs and line[0].isspace()):
            pairs.append((pair[1].strip(), pair[2].strip().strip("\"'")))
        elif pairs and line.strip() and not line.startswith("#"):
            key, value = pairs.pop()
            joint = ", " if line.lstrip().startswith("- ") else " "
            pairs.append((key, f"{value}{joint}{line.strip().removeprefix('- ')}".lstrip(", ")))
    return pairs
