"""Our own lines in the job's log. They go to standard error, so that standard output is the command's alone."""

import re

import click

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Log:
    def __init__(self, token: str) -> None:
        self.token = token.strip()
        self.warnings: list[str] = []
        self.has_error = False

    def mask(self, text: str) -> str:
        return text.replace(self.token, "[CORTEX_TOKEN]") if self.token else text

    def say(self, message: str) -> None:
        # Titles are other people's text, and a CI runner obeys lines that start with "::" or hold "##[".
        for line in self.mask(message).replace("##[", "## [").splitlines():
            click.echo(f"cortex: {_CONTROL.sub(' ', line)}", err=True)

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        self.say(f"warning: {message}")

    def error(self, message: str) -> None:
        self.has_error = True
        self.say(f"error: {message}")
