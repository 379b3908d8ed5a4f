"""Writing a user's file so that a kill or a full disk leaves the old file or the new one."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

from xlunc.errors import FileError


def write_atomically(path: Path, content: bytes) -> None:
    """Write under a temporary name, then rename. The OSError is the FileError's `__cause__`."""
    target = Path(os.path.realpath(path))  # through a link, not over it
    temporary = target.parent / f".xlunc-{os.urandom(6).hex()}.tmp"
    try:
        old = _replaceable(path, target)
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if old:
            _take_owner_and_mode(temporary, old)
        temporary.replace(target)
    except PermissionError as error:
        raise FileError(
            "Cannot write {path}: it is open in another program, or you have no permission.",
            path=path,
        ) from error
    except OSError as error:
        raise FileError("Cannot write {path}: {cause}.", path=path, cause=error.strerror) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _replaceable(path: Path, target: Path) -> os.stat_result | None:
    """A rename asks only the folder's permissions, and root is asked for none."""
    try:
        old = target.stat()
    except FileNotFoundError:
        return None
    if not old.st_mode & stat.S_IWUSR or not os.access(target, os.W_OK):
        raise FileError(
            "{path} is read-only, so it was left as it is; write to another name, or allow "
            "writing first.",
            path=path,
        )
    if not stat.S_ISREG(old.st_mode) and not stat.S_ISDIR(old.st_mode):
        raise FileError("{path} is no ordinary file; write to another name.", path=path)
    return old


def _take_owner_and_mode(file: Path, old: os.stat_result) -> None:
    """As far as the user may, and the disk can."""
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(file, owner, group)
    with suppress(OSError):
        file.chmod(stat.S_IMODE(old.st_mode))
