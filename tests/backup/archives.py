"""Archives that someone has changed."""

import hashlib
import json
from contextlib import contextmanager
from zipfile import ZipFile

from tests.backup.make_release import RELEASES

SAMPLE = RELEASES / "0.1.0.zip"


@contextmanager
def changed(source, target, *, rehash=False):
    """Gives the manifest and the other members, and writes them to `target` as the block leaves them."""
    with ZipFile(source) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    yield manifest, members
    if rehash:
        manifest["sha256"] = {name: hashlib.sha256(data).hexdigest() for name, data in members.items()}
    with ZipFile(target, "w") as archive:
        for name, data in {**members, "manifest.json": json.dumps(manifest)}.items():
            archive.writestr(name, data)
