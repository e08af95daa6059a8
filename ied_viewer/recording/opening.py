"""Opening a recording, whatever its format."""

import os
import re
from dataclasses import replace
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.edf import open_edf
from ied_viewer.recording.edf_header import FIXED_BYTES, looks_like_edf
from ied_viewer.recording.mne_source import from_raw
from ied_viewer.recording.plausibility import with_plausible_units
from ied_viewer.recording.recording import Recording

FORMATS = "EDF, BDF, BrainVision, Nihon Kohden, Persyst, EEGLAB and FIF"
RECORDING_SUFFIXES = (".edf", ".bdf", ".rec", ".vhdr", ".eeg", ".lay", ".set", ".fif", ".fif.gz")

_READERS = {
    ".vhdr": "read_raw_brainvision",
    ".eeg": "read_raw_nihon",
    ".lay": "read_raw_persyst",
    ".set": "read_raw_eeglab",
    ".fif": "read_raw_fif",
    ".gz": "read_raw_fif",
}
_HEADERS_OF = {
    ".eeg": (".vhdr",),
    ".vmrk": (".vhdr",),
    ".dat": (".lay", ".vhdr"),
    ".fdt": (".set",),
}
_PAUSE = re.compile(r"New Segment|boundary|EDGE boundary|REC START", re.I)
_PAUSED = (
    "The recording was paused, and this format is read without its gaps, so clock times run "
    "early after a pause. Export it as EDF+D to keep them."
)


def open_recording(path: str | os.PathLike[str]) -> Recording:
    """Open a recording without loading its samples. It is never written to."""
    file = Path(path).absolute()
    if file.is_dir():
        raise IedViewerError(f"{file} is a folder. Choose a recording inside it.")
    try:
        with file.open("rb") as stream:
            is_edf = looks_like_edf(stream.read(FIXED_BYTES))
        recording = open_edf(file) if is_edf else _open_with_mne(main_file(file))
    except OSError as error:
        raise IedViewerError(
            f"Cannot open {file}: {error.strerror or error}. Check the name and your access to it."
        ) from error
    return with_plausible_units(recording)


def main_file(path: Path) -> Path:
    """The header that goes with a data or marker file, or else the path itself."""
    for suffix in _HEADERS_OF.get(path.suffix.lower(), ()):
        for header in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
            if header.exists():
                return header
    return path


def _open_with_mne(path: Path) -> Recording:
    if path.suffix.lower() not in _READERS:
        state = "is empty" if path.stat().st_size == 0 else "is not an EEG recording"
        raise IedViewerError(f"{path.name} {state}. IED Viewer opens {FORMATS} files.")
    import mne.io

    try:
        raw = getattr(mne.io, _READERS[path.suffix.lower()])(path, verbose="error")
    except Exception as error:  # MNE's readers fail on foreign files in every possible way
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise IedViewerError(
            f"{path.name} cannot be read as an EEG recording ({cause}). "
            "Check that all its files are there, or export it as EDF."
        ) from error
    recording = from_raw(raw, path)
    companions = [
        file
        for suffix in (".vmrk", ".21e", ".pnt", ".log")
        for file in (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        if file.exists()
    ]
    paused = any(note.onset > 0.1 and _PAUSE.match(note.text) for note in recording.annotations)
    return replace(
        recording, files=(*recording.files, *companions), warnings=(_PAUSED,) if paused else ()
    )
