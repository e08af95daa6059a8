"""Finished spectrograms in the user's folder. A file holds powers, and no name or date."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from ied_viewer.analysis.spectrogram.power import Spectrogram
from ied_viewer.analysis.spectrogram.sides import Sides
from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write, user_folder
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.contents import lost_file
from ied_viewer.recording.identity import fingerprint
from ied_viewer.recording.recording import Recording

FORMAT_VERSION = 1  # raise it when the method changes, too
_MOST_BYTES = 100_000_000


def fill_through_cache(
    spectrogram: Spectrogram, recording: Recording, progress: Progress = SILENT
) -> None:
    """A cache that cannot be read or written costs only time."""
    key = _key(recording, spectrogram.sides)
    path = user_folder() / "spectrograms" / f"{key}.npz"
    if not _load(path, key, spectrogram):
        spectrogram.fill(recording, progress)
        with suppress(OSError, IedViewerError):
            _store(path, key, spectrogram)
            _trim(path.parent)


def _key(recording: Recording, sides: Sides) -> str:
    """Of all that the result depends on. A fingerprint alone would miss a change in one place."""
    try:
        files = [f for p in recording.files for f in (sorted(p.rglob("*")) if p.is_dir() else [p])]
        states = [(stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, files)]
    except OSError as error:
        raise lost_file(recording.path) from error
    places = {channel: place for place, channel in enumerate(recording.channels)}
    traces = [
        [[(places[c], c.label, c.rate, c.unit, c.inverted) for c in t.own_channels] for t in each]
        for _, each in sides.each
    ]
    facts = FORMAT_VERSION, fingerprint(recording), states, recording.spans, traces
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


def _load(path: Path, key: str, spectrogram: Spectrogram) -> bool:
    """The archive's checksums find damage, which fails its reader in every possible way."""
    with suppress(Exception), path.open("rb") as file, np.load(file) as stored:
        decibels = stored["decibels"]
        expected = FORMAT_VERSION, key, spectrogram.decibels.shape
        if (stored["version"], stored["key"], decibels.shape) == expected:
            spectrogram.decibels[:] = decibels
            with suppress(OSError):
                os.utime(path)
            return True
    return False


def _store(path: Path, key: str, spectrogram: Spectrogram) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    decibels = spectrogram.decibels.astype(np.float16)
    with atomic_write(path) as temporary, temporary.open("wb") as file:
        np.savez(file, version=FORMAT_VERSION, key=key, decibels=decibels)


def _trim(folder: Path) -> None:
    """Those that were last shown stay."""
    total = 0
    for path in sorted(folder.glob("*.npz"), key=lambda path: -path.stat().st_mtime):
        total += path.stat().st_size
        if total > _MOST_BYTES:
            path.unlink()
