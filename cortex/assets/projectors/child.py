"""`project` as a function from bytes to bytes, which is how a capped process is spoken to."""

import json
import os
from pathlib import Path

from cortex.assets.projectors.registry import project
from cortex.assets.projectors.result import Projected, ProjectionFailed

ENTRY_POINT = f"{__name__}:answer"


def request(kind: str, media_type: str, path: Path) -> bytes:
    return json.dumps([kind, media_type, str(path.absolute())]).encode()


def answer(question: bytes) -> bytes:
    """A line with the media type, then the data. After an empty line comes the cause of a failure."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy, under ezdxf, reserves memory for every core
    kind, media_type, path = json.loads(question)
    try:
        projected = project(kind, media_type, Path(path))
    except ProjectionFailed as failure:
        return f"\n{failure}".encode(errors="replace")
    return f"{projected.media_type}\n".encode() + projected.data


def read_answer(output: bytes) -> Projected:
    media_type, _, data = output.partition(b"\n")
    if not media_type:
        raise ProjectionFailed(data.decode())
    return Projected(media_type.decode(), data)
