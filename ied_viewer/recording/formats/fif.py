"""FIF, MNE's own format."""

from pathlib import Path

from ied_viewer.recording.contents import Contents
from ied_viewer.recording.mne_source import read_with_mne


def read(path: Path, encoding: str | None) -> Contents:
    import mne.io

    return read_with_mne(path, lambda: mne.io.read_raw_fif(path))
