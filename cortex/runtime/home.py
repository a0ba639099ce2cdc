"""The data folder, CORTEX_HOME: making it, and the secret key in it."""

import os
import pwd
import secrets
import stat
from pathlib import Path

from cortex.runtime import locks
from cortex.runtime.errors import StartupError


def prepare(home: Path) -> None:
    """Make the folder if it is missing. One that exists keeps its permissions: what is private lies a level down."""
    run = home / "run"
    try:
        if home.exists():
            _refuse_other_users(home)
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        run.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        reason = "It is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise StartupError(f"Cannot use {home} as the data folder: {reason}. Set CORTEX_HOME to another.") from error


def _refuse_other_users(home: Path) -> None:
    # Root could go on, but would leave files that lock the owner out.
    try:
        owner = (home / "run").stat().st_uid
    except FileNotFoundError:
        return
    except PermissionError:
        owner = home.stat().st_uid
    if owner != os.geteuid():
        name, own_name = _user_name(owner), _user_name(os.geteuid())
        raise StartupError(
            f"The data folder {home} belongs to {name}. Run Cortex as {name}, "
            f"or stop it and hand the folder over with chown -R {own_name}."
        )


def _user_name(uid: int) -> str:
    try:
        return pwd.getpwuid(uid).pw_name
    except KeyError:
        return str(uid)


def claim_folder(path: Path) -> None:
    """Make a private folder in a place where anyone may write, refusing one that someone else put there."""
    path.mkdir(mode=0o700, exist_ok=True)
    found = path.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid() or found.st_mode & 0o022:
        raise StartupError(f"Cortex needs {path} for itself, but others can write there. Remove it.")


def read_secret_key(home: Path) -> str:
    try:
        return (home / "secret_key").read_text().strip()
    except FileNotFoundError:
        return ""


def ensure_secret_key(home: Path) -> None:
    with locks.hold(home / "run" / "secret_key.lock"):
        if not read_secret_key(home):
            replace_secret_key(home, secrets.token_urlsafe(48))


def replace_secret_key(home: Path, key: str) -> None:
    draft = home / "run" / "secret_key.new"
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
        file.write(key + "\n")
        file.flush()
        os.fsync(file.fileno())
    draft.replace(home / "secret_key")
