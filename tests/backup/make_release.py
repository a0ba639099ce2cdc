"""`python -m tests.backup.make_release` writes this version's sample archive, and what must be read back from it."""

import hashlib
import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

RELEASES = Path(__file__).with_name("releases")
SECRET_KEY = "sample-data-for-tests-so-this-key-is-no-secret"
LABEL = b"Sample data for Cortex's tests. Its people are invented, and its keys guard nothing."


def text_digest(title, summary_md, body_md):
    return hashlib.sha256(json.dumps([title, summary_md, body_md]).encode()).hexdigest()


def main():
    with TemporaryDirectory() as folder:
        # Nothing of the developer's own installation may get in.
        for name in [name for name in os.environ if name.startswith(("CORTEX_", "DATABASE_URL", "REDIS_URL"))]:
            del os.environ[name]
        os.environ.update(CORTEX_HOME=f"{folder}/home", CORTEX_SECRET_KEY=SECRET_KEY)

        from cortex.runtime.startup import database

        with database():
            _write()


def _write():
    from cortex.backup.create import create_backup
    from cortex.backup.manifest import own_version
    from tests.backup import sample

    sample.fill()
    path = RELEASES / f"{own_version()}.zip"
    manifest = create_backup(path)
    with ZipFile(path, "a") as archive:
        archive.comment = LABEL
    path.chmod(0o644)
    path.with_suffix(".json").write_text(json.dumps({"admin": sample.ADMIN, **_contents()}, indent=1) + "\n")
    print(f"Wrote {manifest.summary()} to {path} ({path.stat().st_size:,} bytes).")
    print("Empty tables:", ", ".join(table.name for table in manifest.tables if not table.rows))


def _contents():
    from artifacts.models import Artifact
    from cortex.assets.models import AssetVersion
    from cortex.discussions.models import Comment

    return {
        "artifacts": {
            artifact.id: {
                "status": artifact.status,
                "versions": [
                    {"sha256": version.sha256, "text": text_digest(version.title, version.summary_md, version.body_md)}
                    for version in artifact.versions.order_by("number")
                ],
            }
            for artifact in Artifact.objects.order_by("id")
        },
        "comments": {
            comment.id: {"thread_id": comment.thread_id, "body_md": comment.body_md}
            for comment in Comment.objects.order_by("id")
        },
        "files": {
            version.id: {
                "asset_id": version.asset_id,
                "sha256": version.blob.sha256,
                "is_trashed": bool(version.asset.trashed_at),
            }
            for version in AssetVersion.objects.order_by("id")
        },
    }


if __name__ == "__main__":
    main()
