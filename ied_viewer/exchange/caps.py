"""A cap from a file of electrode positions."""

import json
import warnings
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.electrodes import read_electrodes
from ied_viewer.exchange.importing import reading
from ied_viewer.recording.caps import Cap, cap_from_points, points_of
from ied_viewer.recording.formats.companions import read_lines
from ied_viewer.recording.text import decode_text

_FOR_MNE = (".sfp", ".elc", ".loc", ".locs", ".eloc", ".elp", ".csd", ".xyz")
POSITION_SUFFIXES = (".tsv", ".csv", ".txt", ".xlsx", *_FOR_MNE)
# Their x runs to the nose, and their y to the left.
_NOSE_FIRST = ("EEGLAB", "CTF", "4DBTI", "KITYOKOGAWA")


def read_cap(path: Path) -> Cap:
    points = _read_with_mne(path) if path.suffix.lower() in _FOR_MNE else _read_table(path)
    if (cap := cap_from_points(points)) is None:
        raise IedViewerError(
            f"The positions in {path.name} are fewer than six, or do not lie on a scalp. "
            "Those of intracranial contacts are loaded in the Contacts panel."
        )
    return cap


def _read_table(path: Path) -> dict[str, Floats]:
    points = read_electrodes(path)
    nose_first = _coordinate_system(path).upper().startswith(_NOSE_FIRST)
    return {n: np.array((-y, x, z) if nose_first else (x, y, z)) for n, (x, y, z) in points.items()}


def _coordinate_system(table: Path) -> str:
    """As BIDS names it beside an `electrodes.tsv`."""
    sidecar = table.with_name(table.name.replace("electrodes.tsv", "coordsystem.json"))
    with suppress(OSError, ValueError, LookupError, TypeError):
        return str(json.loads(sidecar.read_bytes())["EEGCoordinateSystem"])
    return ""


def _read_with_mne(path: Path) -> dict[str, Floats]:
    import mne.channels

    with reading(path):
        text = decode_text(b"\n".join(read_lines(path)))
    try:
        with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            # MNE takes neither a byte-order mark nor a suffix in upper case.
            clean = Path(folder, f"clean{path.suffix.lower()}")
            clean.write_text(text + "\n", "utf-8")
            return points_of(mne.channels.read_custom_montage(clean, verbose="error"))
    except Exception as error:  # MNE's readers fail on foreign files in every possible way
        raise IedViewerError(
            f"{path.name} cannot be read as electrode positions. "
            "Save them as a table with the columns name, x, y and z."
        ) from error
