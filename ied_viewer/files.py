"""Where the program's own files are, and how it writes a file safely."""

import errno
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from ied_viewer.errors import IedViewerError

# What Windows calls a sharing violation and a lock violation.
_HELD_ON_WINDOWS = (32, 33)
_HELD = "it is open in another program, such as Excel. Close it there and try again."
_RETRY_SECONDS = (0.05, 0.15, 0.3)


def resource_path(name: str) -> Path:
    """A shipped file: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources") / name


def user_folder() -> Path:
    """Holds settings, logs, the demo, and reviews of recordings in read-only folders."""
    chosen = os.environ.get("IED_VIEWER_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("ied-viewer", appauthor=False)


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` only if the block succeeds."""
    temporary = _temporary_beside(path)
    try:
        temporary.touch()
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        _replace(temporary, path)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def check_writable(path: Path) -> None:
    """Before long work, whose result would otherwise be lost at the end."""
    probe = _temporary_beside(path)
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise _cannot_write(path, error) from error


def _temporary_beside(path: Path) -> Path:
    return path.parent / f".{uuid.uuid4().hex[:12]}.part"


def _cannot_write(path: Path, error: OSError) -> IedViewerError:
    return IedViewerError(
        f"Cannot write {path}: {error.strerror or error}. "
        "Choose a folder that exists, is writable and has free space."
    )


def cannot_read(path: Path, error: OSError) -> str:
    """The cause and the way out."""
    if _is_held(error):
        return f"Cannot read {path}: {_HELD}"
    advice = "Check the name and your access to it"
    if isinstance(error, PermissionError):  # all that `open` says of a held file on Windows
        advice = "Check your access to it, and that it is not open in another program"
    return f"Cannot read {path}: {error.strerror or error}. {advice}."


def _replace(temporary: Path, path: Path) -> None:
    for pause in _RETRY_SECONDS:  # a virus scanner holds a new file for a moment
        with suppress(PermissionError):
            temporary.replace(path)
            return
        time.sleep(pause)
    try:
        temporary.replace(path)
    except OSError as error:
        # The folder took the temporary file, so a refusal comes from the file itself.
        denied = isinstance(error, PermissionError) and path.is_file()
        if denied and not os.access(path, os.W_OK):
            cause = "it is read-only. Choose another name."
        elif denied or _is_held(error):
            cause = _HELD
        else:
            raise
        raise IedViewerError(f"Cannot write {path}: {cause}") from error


def _is_held(error: OSError) -> bool:
    return getattr(error, "winerror", 0) in _HELD_ON_WINDOWS or error.errno == errno.EBUSY
