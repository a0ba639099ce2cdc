"""The child process: parse with everything off that opens a file, and say what could not be converted."""

import io
import re
import signal
from typing import Any

from docutils import nodes
from docutils.core import publish_doctree

from cortex.exchange.reading.rst import sphinx
from cortex.exchange.reading.rst.blocks import blocks, fenced
from cortex.exchange.reading.rst.limits import MAX_LINE_LENGTH, TOO_DEEP, TOO_LONG, LimitedParser, Refused
from cortex.exchange.reading.rst.site import Site

MAX_WARNINGS = 20

_SETTINGS = {
    "_disable_config": True,  # no docutils.conf
    "file_insertion_enabled": False,  # include, csv-table's :file: and :url:, a figure's measured width
    "raw_enabled": False,
    "doctitle_xform": False,  # the title and the fields stay where the Markdown reader looks for them
    "docinfo_xform": False,
    "syntax_highlight": "none",
    "line_length_limit": MAX_LINE_LENGTH,
    "halt_level": 5,
    "report_level": 1,
    "traceback": True,
}


def convert_all(job: dict[str, Any]) -> dict[str, dict[str, Any]]:
    def out_of_time(*_: object) -> None:
        raise Refused(f"converting it to Markdown takes more than {job['cpu_seconds']} seconds")

    signal.signal(signal.SIGPROF, out_of_time)
    site = Site(**job["site"])
    results = {}
    for file, text in job["texts"].items():
        try:
            signal.setitimer(signal.ITIMER_PROF, job["cpu_seconds"])
            results[file] = _convert(file, text, site)
            signal.setitimer(signal.ITIMER_PROF, 0)
        except Refused as refusal:
            results[file] = {"refusal": str(refusal)}
    signal.setitimer(signal.ITIMER_PROF, 0)
    return results


def _convert(file: str, text: str, site: Site) -> dict[str, Any]:
    sphinx.register(file, text, site)
    try:
        settings = {**_SETTINGS, "warning_stream": io.StringIO()}
        document = publish_doctree(text, parser=LimitedParser(), settings_overrides=settings)
        messages = [*document.parse_messages, *document.transform_messages, *document.findall(nodes.system_message)]
        if any("line-length-limit" in message.children[0].astext() for message in messages if message.children):
            raise Refused(TOO_LONG)
        markdown = blocks(document)
    except RecursionError:
        raise Refused(TOO_DEEP) from None
    except MemoryError:
        raise
    except Exception:  # docutils fails on some malformed input
        warning = "It could not be read as reStructuredText, so its source is kept as a code block."
        return {"markdown": fenced(text, "rst"), "warnings": [warning], "has_toctree": False}
    serious = sorted((message for message in messages if message["level"] > 1), key=lambda m: m.get("line") or 0)
    warnings = list(dict.fromkeys(map(_warning, serious)))
    if len(warnings) > MAX_WARNINGS:
        warnings[MAX_WARNINGS:] = [f"Its reStructuredText has {len(warnings) - MAX_WARNINGS:,} more problems."]
    has_toctree = any("toctree" in node["classes"] for node in document.findall(nodes.bullet_list))
    return {"markdown": markdown, "warnings": warnings, "has_toctree": has_toctree}


def _warning(message: nodes.system_message) -> str:
    text = " ".join(message.children[0].astext().split())[:200] if message.children else "It is malformed."
    if re.search(r"(?:directive|access|roles) (?:disabled|deactivated)", text):
        text = "Included files and raw content are never read, so the markup is kept as text."
    return f"Line {message['line']}: {text}" if message.get("line") else text
