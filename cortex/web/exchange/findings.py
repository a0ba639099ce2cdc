"""A stored report, arranged for reading."""

import re
from collections import defaultdict
from typing import Any

# The first that matches a warning wins. What matters most comes first, on the page too.
TOPICS = {
    "Changed on both sides": r"^Both the file and|changed in Cortex too",
    "Changes that wait for a steward": r"--trust-source|pending revision",
    "Proposals instead of decisions": r"and a proposal here\.$",
    "Links that lead nowhere": r"^The link to ",
    "Missing images and files": r" was not imported: ",
    "Duplicate or conflicting numbers": r"^Number \d+ is|name says number",
    "Missing or unclear statuses": r"states no status|^The status|^It states both",
    "Supersession": r"supersede|successor",
    "Unclear dates": r"full date|the month first",
    "Other warnings": r"",
}


def warnings_by_topic(records: list[dict[str, Any]]) -> dict[str, list[tuple[str, str]]]:
    groups: dict[str, list[tuple[str, str]]] = {topic: [] for topic in TOPICS}
    for row in records:
        for warning in row["warnings"]:
            topic = next(topic for topic, pattern in TOPICS.items() if re.search(pattern, warning))
            groups[topic].append((row["file"], warning.replace("--trust-source", "“Trust the source”")))
    return {topic: found for topic, found in groups.items() if found}


def files_by_reason(left_out: list[dict[str, str]]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for item in left_out:
        groups[item["reason"]].append(item["file"])
    return dict(groups)
