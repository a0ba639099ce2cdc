"""Hashes and compresses the static files into the data folder, but only when their sources have changed."""

import hashlib
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles.finders import get_finders
from django.core.management import call_command

from cortex.runtime import locks

UNUSED = ["redoc"]  # 5 MB that come with Swagger UI, and would be compressed at every upgrade.


def collect_if_changed() -> None:
    stamp = Path(str(settings.STATIC_ROOT), ".sources")
    with locks.hold(settings.CORTEX_HOME / "run" / "static.lock"):
        current = _fingerprint()
        if stamp.exists() and stamp.read_text() == current:
            return
        # Cleared first, because collectstatic passes over a source that is older than its copy, as after a downgrade.
        call_command("collectstatic", interactive=False, clear=True, verbosity=0, ignore_patterns=UNUSED)
        stamp.write_text(current)


def _fingerprint() -> str:
    sources = sorted(storage.path(name) for finder in get_finders() for name, storage in finder.list([]))
    states = [(path, (found := Path(path).stat()).st_size, found.st_mtime_ns) for path in sources]
    return hashlib.sha256(repr(states).encode()).hexdigest()
