"""Write an export into a folder, or refresh an earlier one. Its manifest tells our files from everyone else's."""

import hashlib
import json
import re
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from cortex.core.errors import Code, DomainError
from cortex.exchange.exporting.contents import MANIFEST, Export, manifest_of
from cortex.exchange.reading.exported import FORMAT

_STAGING = ".cortex-staging-"
_OUR_PATH = re.compile(r"README\.md|files/\.gitattributes|[\w-]+/\w+/[^/\\\0.][^/\\\0]*")


@dataclass(frozen=True)
class Changes:
    written: int
    removed: int


def write_folder(export: Export, folder: Path, *, overwrite_edits: bool = False) -> Changes:
    """Nothing in the folder changes until the whole export is ready and known to fit."""
    workspace = export.canon.workspace
    before = _earlier_export(folder, workspace.slug)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=_STAGING, dir=folder) as name:
        staging = Path(name)
        (staging / ".gitignore").write_text("*\n")  # in case we are killed
        with closing(export.items()) as items:
            for item in items:
                (staging / item.path).parent.mkdir(parents=True, exist_ok=True)
                with (staging / item.path).open("wb") as file:
                    file.writelines(item.blocks)
        after = export.digests
        # What is damaged in storage may have its last good copy here.
        after |= {path: before[path] for path in export.damaged if path in before}
        to_write, to_remove = _plan(folder, before, after, overwrite_edits=overwrite_edits)

        def note(digests: dict[str, str]) -> None:
            (staging / MANIFEST).write_bytes(manifest_of(workspace, digests).encode())
            (staging / MANIFEST).replace(folder / MANIFEST)

        note(after | before)  # If we are interrupted from here on, the next run knows both sets as its own.
        for path in to_remove:
            (folder / path).unlink()
            with suppress(OSError):  # not empty
                for parent in PurePosixPath(path).parents[:-1]:
                    (folder / parent).rmdir()
        for path in (to_write := [path for path in to_write if path not in export.damaged]):
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (staging / path).replace(folder / path)
        note(after)
    return Changes(len(to_write), len(to_remove))


def _earlier_export(folder: Path, workspace_slug: str) -> dict[str, str]:
    """The digest of each file that the last export wrote."""
    if folder.exists() and not folder.is_dir():
        raise _refusal(f"{folder} is not a folder.")
    if not (folder / MANIFEST).exists():
        if any(entry.name != ".git" and not entry.name.startswith(_STAGING) for entry in folder.glob("*")):
            raise _refusal(f"{folder} is neither empty nor an earlier export. Choose another folder.")
        return {}
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        slug, digests = manifest["workspace"], dict(manifest["files"])
        is_sound = manifest["format"] <= FORMAT and all(_OUR_PATH.fullmatch(path) for path in digests)
    except (ValueError, KeyError, TypeError):
        is_sound = False
    if not is_sound:
        raise _refusal(f"{folder / MANIFEST} is damaged, or from a newer Cortex. Restore it, or choose another folder.")
    if slug != workspace_slug:
        raise _refusal(f"{folder} is an export of the workspace {slug!r}. Choose another folder.")
    return digests


def _plan(
    folder: Path, before: dict[str, str], after: dict[str, str], *, overwrite_edits: bool
) -> tuple[list[str], list[str]]:
    """The paths to write, and those to remove."""
    paths = sorted(before.keys() | after.keys())
    for parent in sorted({folder / parent for path in paths for parent in PurePosixPath(path).parents[:-1]}):
        if parent.is_symlink() or (parent.exists() and not parent.is_dir()):
            raise _in_the_way(parent)
    to_write, to_remove, edited = [], [], []
    for path in paths:
        file = folder / path
        if file.is_symlink() or (file.exists() and not file.is_file()):
            raise _in_the_way(file)
        found = _digests_of(file, is_text=not path.startswith("files/") or path == "files/.gitattributes")
        if after.get(path) in found:
            continue
        if found and path not in before:
            raise _in_the_way(file)
        if found and before[path] not in found:
            edited.append(path)
        if path in after:
            to_write.append(path)
        elif found:
            to_remove.append(path)
    if edited and not overwrite_edits:
        which = f"{edited[0]} and {len(edited) - 1:,} more were" if edited[1:] else f"{edited[0]} was"
        raise _refusal(f"{which} edited since the last export. Nothing was changed. Use --force to discard the edits.")
    return to_write, to_remove


def _digests_of(file: Path, *, is_text: bool) -> set[str]:
    """Git may check text out with other line ends, which is no edit."""
    if not file.exists():
        return set()
    with file.open("rb") as stream:
        digests = {hashlib.file_digest(stream, "sha256").hexdigest()}
    if is_text:
        digests.add(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest())
    return digests


def _in_the_way(path: Path) -> DomainError:
    return _refusal(f"{path} is in the export's way, and no export wrote it. Move it first. Nothing was changed.")


def _refusal(message: str) -> DomainError:
    return DomainError(Code.VALIDATION_ERROR, message)
