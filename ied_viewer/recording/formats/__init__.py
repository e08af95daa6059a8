"""One module a format other than EDF. Each has `read(path, encoding) -> Contents`.

A module is imported only when a file of its format is opened. It reports a damaged file with a
`ValueError` that names the cause.
"""

import re
from pathlib import Path
from typing import NamedTuple


class Format(NamedTuple):
    """`beginning` tells the formats of one suffix apart."""

    maker: str
    name: str
    module: str
    suffixes: tuple[str, ...]
    beginning: bytes = b""
    needs_extra: bool = False


FOLDER_SUFFIXES = (".mff", ".mefd")
READABLE = (
    Format("BrainVision", "BrainVision", "brainvision", (".vhdr",)),
    Format("Nihon Kohden", "Nihon Kohden", "nihon_kohden", (".eeg",), rb"EEG-\d|QI-4|DAE-\d"),
    Format("Persyst", "Persyst", "persyst", (".lay",)),
    Format("Micromed", "Micromed TRC", "micromed", (".trc",)),
    Format("Nicolet", "Nicolet", "nicolet", (".head",)),
    Format("EGI", "EGI simple binary", "egi", (".raw", ".egi"), rb"\0\0\0[\x02-\x07]"),
    Format("EGI", "EGI MFF", "mff", (".mff",), needs_extra=True),
    Format("GDF", "GDF", "gdf", (".gdf",)),
    Format("ANT", "ANT CNT", "ant", (".cnt",), rb"RIFF|RF64", needs_extra=True),
    Format("Neuroscan", "Neuroscan CNT", "neuroscan", (".cnt",)),
    Format("Curry", "Curry", "curry", (".cdt", ".dap")),
    Format("MEF3", "MEF3", "mef", (".mefd",), needs_extra=True),
    Format("NWB", "NWB", "nwb", (".nwb",)),
    Format("EEGLAB", "EEGLAB", "eeglab", (".set",)),
    Format("FIF", "FIF", "fif", (".fif", ".fif.gz")),
)


def format_of(path: Path, beginning: bytes) -> Format | None:
    is_folder = path.is_dir()
    if is_folder != (path.suffix.lower() in FOLDER_SUFFIXES) or not (is_folder or beginning):
        return None
    fitting = (known for known in READABLE if path.name.lower().endswith(known.suffixes))
    return next((known for known in fitting if re.match(known.beginning, beginning)), None)
