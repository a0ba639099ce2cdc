"""Turn the blocks of GitBook and Docusaurus, which would show as stray marks, into GitHub's Markdown."""

import re

from cortex.exchange.reading.outline import outline_of

_ALERTS = {
    **dict.fromkeys(("note", "info"), "NOTE"),
    **dict.fromkeys(("tip", "success"), "TIP"),
    **dict.fromkeys(("warning", "caution"), "WARNING"),
    "important": "IMPORTANT",
    "danger": "CAUTION",
}
_OPENING = re.compile(
    r"""\{% hint(?: style=["'](?P<style>\w+)["'])?[^%]*%\}"""
    rf"|:{{3,}} ?(?P<kind>{'|'.join(_ALERTS)})(?:\[(?P<label>.*)\]| (?P<title>.*))?"
)
_CLOSING = re.compile(r"\{% endhint %\}|:{3,}")
_TAB = re.compile(r'\{% (?:tab|code) title="([^"]+)"[^%]*%\}')
_EMBED = re.compile(r'\{% embed url="(https?://[^"\s<>]+)" ?/?%\}')
_WRAPPER = re.compile(r"\{% (?:(?:end)?(?:tabs|stepper|step|code|content-ref)|endtab|endembed) [^%]*%\}")


def with_callouts_as_alerts(body: str) -> str:
    if "{%" not in body and ":::" not in body:
        return body
    outline = outline_of(body)
    lines = list(outline.lines)
    opened: tuple[int, re.Match[str]] | None = None
    for number, prose in enumerate(outline.prose):
        line = lines[number].rstrip() if prose.strip() else ""
        if opening := _OPENING.fullmatch(line):
            opened = number, opening
        elif opened and _CLOSING.fullmatch(line):
            (start, match), opened = opened, None
            lines[start + 1 : number] = [f"> {inner}" if inner else ">" for inner in lines[start + 1 : number]]
            title = match["label"] or match["title"]
            lines[start] = f"> [!{_ALERTS.get(match['style'] or match['kind'], 'NOTE')}]"
            lines[start] += f"\n> **{title.strip()}**\n>" if title else ""
            lines[number] = ""
        elif tab := _TAB.fullmatch(line):
            lines[number] = f"**{tab[1]}**"
        elif embed := _EMBED.fullmatch(line):
            lines[number] = f"<{embed[1]}>"
        elif _WRAPPER.fullmatch(line):
            lines[number] = ""
    return "\n".join(lines).strip("\n")
