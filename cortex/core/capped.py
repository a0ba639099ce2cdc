"""Run a function on untrusted input in a child process, within limits of time and memory.

The child has no environment, no open files of ours and no Django. It is no sandbox: it runs as the same user.
"""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from cortex.core import capped_child


@dataclass(frozen=True)
class Caps:
    cpu_seconds: int = 5
    seconds: float = 30  # On the clock, so generous: a busy machine is not the input's fault.
    memory_bytes: int = 512 * 2**20
    output_bytes: int = 16 * 2**20


class Failure(StrEnum):
    CPU = "used too much processor time"
    TIME = "took too long"
    MEMORY = "used too much memory"
    OUTPUT = "returned too much"
    RAISED = "raised an error"
    DIED = "died"
    NOT_STARTED = "could not be started"


class CappedError(Exception):
    """Its message never quotes the input, so it is safe to log."""

    def __init__(self, function: str, failure: Failure, detail: str = "") -> None:
        super().__init__(f"{function} {failure}" + (f" ({detail})." if detail else "."))
        self.failure, self.detail = failure, detail

    @property
    def may_pass(self) -> bool:
        """Whether the machine, rather than the input, may be the cause, so that another try could work."""
        return self.failure in (Failure.TIME, Failure.DIED, Failure.NOT_STARTED)


DEFAULT_CAPS = Caps()
_FAILURE_BY_STATUS = {
    -signal.SIGXCPU: Failure.CPU,
    -signal.SIGALRM: Failure.TIME,
    capped_child.OUT_OF_MEMORY: Failure.MEMORY,
}


def run_bytes(function: str, data: bytes, caps: Caps = DEFAULT_CAPS) -> bytes:
    """`function` is named as "package.module:name", and takes and returns bytes."""
    return _run(function, data, caps, is_json=False)


def run_json(function: str, value: Any, caps: Caps = DEFAULT_CAPS) -> Any:
    """The same for a function that takes and returns what JSON can hold."""
    output = _run(function, json.dumps(value).encode(), caps, is_json=True)
    try:
        return json.loads(output)
    except ValueError:
        raise CappedError(function, Failure.DIED, "no answer") from None


def _run(function: str, data: bytes, caps: Caps, *, is_json: bool) -> bytes:
    path = [entry for entry in sys.path if Path(entry).is_absolute()]
    job = json.dumps({"function": function, "is_json": is_json, "path": path, **asdict(caps)})
    try:
        # A file, since a pipe would take in any amount, and stay open as long as a grandchild holds it.
        with TemporaryFile() as answer:
            status = _wait_for(job, data, answer, caps.seconds)
            answer.seek(0)
            output = answer.read(caps.output_bytes + 1)
    except subprocess.TimeoutExpired:
        raise CappedError(function, Failure.TIME) from None
    except OSError as error:
        raise CappedError(function, Failure.NOT_STARTED, error.strerror or "") from error
    if status == capped_child.RAISED:
        raise CappedError(function, Failure.RAISED, output[:100].decode(errors="replace"))
    if status in _FAILURE_BY_STATUS:
        raise CappedError(function, _FAILURE_BY_STATUS[status])
    if status:
        raise CappedError(function, Failure.DIED, f"signal {-status}" if status < 0 else f"exit status {status}")
    if len(output) > caps.output_bytes:
        raise CappedError(function, Failure.OUTPUT)
    return output


def _wait_for(job: str, data: bytes, answer: IO[bytes], seconds: float) -> int:
    # The child sets its own limits, because `preexec_fn` can deadlock a process that has threads.
    with subprocess.Popen(
        [sys.executable, "-I", capped_child.__file__, job],
        stdin=subprocess.PIPE,
        stdout=answer,
        stderr=subprocess.DEVNULL,
        env={},
        cwd="/",
        start_new_session=True,
    ) as child:
        try:
            child.communicate(data, timeout=seconds)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)  # With whatever it started.
    return child.returncode
