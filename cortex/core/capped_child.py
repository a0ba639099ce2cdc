"""The child's side of `capped`, run as a script."""

import json
import os
import resource
import signal
import sys
from contextlib import suppress
from pkgutil import resolve_name
from typing import Any

RAISED = 70
OUT_OF_MEMORY = 71


def _limit(job: dict[str, Any]) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (job["cpu_seconds"], job["cpu_seconds"] + 1))
    with suppress(ValueError):  # macOS has no such limit, and a host may have set a lower one.
        resource.setrlimit(resource.RLIMIT_AS, (job["memory_bytes"], job["memory_bytes"]))
    signal.setitimer(signal.ITIMER_REAL, job["seconds"] + 1)  # Ends us even if the parent was killed.


def _call(job: dict[str, Any]) -> bytes:
    sys.path[:] = job["path"]
    sys.modules["django"] = None  # type: ignore[assignment]  # Importing it now fails.
    function, data = resolve_name(job["function"]), sys.stdin.buffer.read()
    return json.dumps(function(json.loads(data))).encode() if job["is_json"] else bytes(memoryview(function(data)))


def _main(job: dict[str, Any]) -> int:
    _limit(job)
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # What a library prints is no part of the answer.
        try:
            answer.write(_call(job)[: job["output_bytes"] + 1])
        except MemoryError:
            return OUT_OF_MEMORY
        except Exception as error:
            answer.write(type(error).__name__.encode())  # Its message might quote the input.
            return RAISED
    return 0


if __name__ == "__main__":
    os._exit(_main(json.loads(sys.argv[1])))  # Without waiting for threads that a library left running.
