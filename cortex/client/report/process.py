"""Run the check's command as a shell would: on our own streams, and with a shell's exit statuses."""

import os
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

FORWARDED = (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM)


@dataclass(frozen=True)
class Ending:
    program: str
    status: int
    how: str
    started: bool = True
    cancelled: bool = False


def run(command: Sequence[str]) -> Ending:
    child: subprocess.Popen[bytes] | None = None
    received: list[int] = []

    def forward(number: int, _frame: object) -> None:
        received.append(number)
        # A terminal sends Ctrl-C to the command too, and many programs take a second one as "skip the clean-up".
        if child and not (number in {signal.SIGINT, signal.SIGQUIT} and _has_the_terminal()):
            child.send_signal(number)

    heeded = [number for number in FORWARDED if signal.getsignal(number) != signal.SIG_IGN]
    handlers = {number: signal.signal(number, forward) for number in heeded}
    start = time.monotonic()
    try:
        child = subprocess.Popen(command, close_fds=False)
        if received:  # It came while the command was starting.
            child.send_signal(received[0])
        status = child.wait()
    except OSError as error:
        status = 127 if isinstance(error, FileNotFoundError) else 126
        return Ending(command[0], status, f"could not be started: {error.strerror}", started=False)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)

    how = f"exited with status {status}" if status >= 0 else f"was killed by signal {-status}"
    how += f" after {time.monotonic() - start:,.1f} s"
    return Ending(command[0], status if status >= 0 else 128 - status, how, cancelled=bool(received))


def _has_the_terminal() -> bool:
    try:
        with Path("/dev/tty").open("rb", buffering=0) as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False
