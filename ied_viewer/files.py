"""Where the program's own files are, and how it writes a file safely."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from ied_viewer.errors import IedViewerError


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
    temporary = path.parent / f".{uuid.uuid4().hex[:12]}.part"
    try:
        temporary.touch()
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except OSError as error:
        raise IedViewerError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Choose a folder that exists, is writable and has free space."
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()
