"""Read shields.io badges as the labels and values that they show."""

import re
from collections.abc import Iterator
from urllib.parse import parse_qs, unquote, urlsplit

_ADDRESS = r"https://img\.shields\.io/[^\s)\"'>]{1,300}"
_IMAGE = rf"!\[[^\]]{{0,100}}\]\({_ADDRESS}[^)]{{0,100}}\)"
_BADGE = re.compile(rf"\[{_IMAGE}\]\([^)]{{0,300}}\)|{_IMAGE}|<img\b[^>]{{0,200}}?{_ADDRESS}[^>]{{0,200}}>")


def badges_in(line: str) -> Iterator[tuple[str, str, str]]:
    """Each badge's markup, label (which may be empty) and value."""
    for markup in _BADGE.findall(line) if "shields.io" in line else ():
        address = urlsplit(re.findall(_ADDRESS, markup)[0])
        query = {name: values[0] for name, values in parse_qs(address.query).items()}
        # In /badge/label-value-colour, a doubled dash is a dash and an underscore is a space.
        path = unquote(address.path).replace("\0", "").removeprefix("/badge/").replace("--", "\0")
        parts = [part.replace("\0", "-").replace("_", " ") for part in path.split("-")[:-1]]
        label, value = ["", "", *parts][-2:]
        yield markup, query.get("label", label), "".join(filter(str.isprintable, query.get("message", value)))
