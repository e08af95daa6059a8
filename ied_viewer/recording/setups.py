"""Channel set-ups: the types and positions that the user keeps for all files with some labels.

Each is a small JSON file in the user's folder. Units, polarity and bad channels belong to one
recording, so only its review keeps them.
"""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write, user_folder
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.overrides import with_overrides
from ied_viewer.recording.recording import Recording

FORMAT_VERSION = 1
_FIELDS = ("type", "position", "site")
_IN_USE = "The channels have the types and positions that you kept for files with these labels."


def setup_path(recording: Recording) -> Path:
    labels = json.dumps([channel.label for channel in recording.channels])
    name = hashlib.sha256(labels.encode()).hexdigest()[:24]
    return user_folder() / "channel-setups" / f"{name}.json"


def with_setup(recording: Recording) -> Recording:
    """It says so where the set-up overrules the file, since that was decided on another one."""
    path = setup_path(recording)
    try:
        result = with_overrides(recording, dict(_read(path)))
    except (FileNotFoundError, NotADirectoryError):
        return recording
    except (OSError, ValueError, TypeError, LookupError):
        problem = f"The channel set-up {path} is unreadable or too new, and is not used."
        return replace(recording, warnings=(*recording.warnings, problem))
    pairs = zip(recording.channels, result.channels, strict=True)
    overruled = any(old.type != new.type and not old.guessed for old, new in pairs)
    return replace(result, warnings=(*result.warnings, _IN_USE)) if overruled else result


def save_setup(recording: Recording, channels: Sequence[Channel]) -> None:
    path = setup_path(recording)
    with suppress(OSError, ValueError, TypeError, LookupError):
        if json.loads(path.read_bytes())["version"] > FORMAT_VERSION:
            raise IedViewerError(f"{path} is from a newer IED Viewer, and is left untouched.")
    with suppress(OSError):  # the write reports it
        path.parent.mkdir(parents=True, exist_ok=True)
    rows = [{field: getattr(c, field) for field in ("label", *_FIELDS)} for c in channels]
    with atomic_write(path) as temporary:
        temporary.write_text(json.dumps({"version": FORMAT_VERSION, "channels": rows}), "utf-8")


def forget_setup(recording: Recording) -> None:
    path = setup_path(recording)
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise IedViewerError(f"Cannot remove {path}: {error.strerror}.") from error


def _read(path: Path) -> list[tuple[str, dict[str, object]]]:
    stored = json.loads(path.read_bytes())
    if stored["version"] != FORMAT_VERSION:
        raise ValueError
    for row in stored["channels"]:
        if row["site"] not in (None, "", *POSITIONS):
            raise ValueError
        if row["position"] is not None:
            np.array(row["position"], float).reshape(3)
    return [(str(n), {f: row[f] for f in _FIELDS}) for n, row in enumerate(stored["channels"])]
