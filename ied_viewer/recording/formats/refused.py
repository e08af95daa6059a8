"""Formats that are known but not read, so that the refusal can name them."""

import re
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.formats.companions import companion

_NATUS = "a Natus NeuroWorks (XLTEK) study"
_BY_SUFFIX = {
    _NATUS: "erd ent etc stc snc vtc",
    "a Nicolet (Nervus) .e recording": "e",
    "a Cadwell recording": "ezdata ezdataindex flex arc eas",
    "a Compumedics ProFusion study": "sdy rda",
    "a Stellate Harmonie recording": "sig sts",
    "a Micromed VWR recording": "vwr",
    "a Blackrock recording": "nev ns1 ns2 ns3 ns4 ns5 ns6",
    "a Neuralynx recording": "ncs nrd",
    "a MEF 2 channel": "mef",
    "a MED session": "medd",
    "a zipped EGI MFF recording": "mfz mff",
    "an EGI Net Station session": "ses",
    "an encrypted BrainVision recording": "ahdr",
    "a DICOM file": "dcm",
    "a Lab Streaming Layer (XDF) recording": "xdf xdfz",
    "a Spike2 recording": "smr smrx",
    "a Neuroscan average": "avg",
}
_BY_CONTENT = {
    "an epoched Neuroscan file": rb"Version 3\.0",
    "a Deltamed Coherence recording": rb"(?is).*(deltamed|coherence)",
}
_LOST_HEADERS = {
    ".eeg": "a BrainVision .vhdr",
    ".vmrk": "a BrainVision .vhdr",
    ".dat": "a Persyst .lay, BrainVision .vhdr or Curry .dap",
    ".data": "a Nicolet .head",
    ".fdt": "an EEGLAB .set",
}


def refusal(path: Path, beginning: bytes, readable: str) -> IedViewerError:
    suffix = path.suffix.lower()
    if name := _known_as(path, beginning):
        return IedViewerError(
            f"{path.name} is {name}, which IED Viewer cannot read. "
            "Export it as EDF+ from the program that made it."
        )
    if path.is_dir():
        return IedViewerError(f"{path} is a folder. Choose a recording inside it.")
    if beginning.startswith((b"PK\3\4", b"\x1f\x8b", b"7z\xbc", b"Rar!")) and suffix != ".xlsx":
        return IedViewerError(f"{path.name} is an archive. Unpack it, and open the recording.")
    if beginning and suffix in _LOST_HEADERS:
        return IedViewerError(
            f"{path.name} is not an EEG recording by itself. If it goes with "
            f"{_LOST_HEADERS[suffix]} file, put that beside it; otherwise export it as EDF+."
        )
    state = "is not an EEG recording" if beginning else "is empty"
    return IedViewerError(f"{path.name} {state}. IED Viewer opens {readable} files.")


def _known_as(path: Path, beginning: bytes) -> str | None:
    suffix = path.suffix.lower()
    if suffix == ".eeg":
        if companion(path, ".erd") or companion(path, ".stc") or companion(path, ".ent"):
            return _NATUS
        return next((n for n, start in _BY_CONTENT.items() if re.match(start, beginning)), None)
    if path.is_dir() and any(file.suffix.lower() == ".erd" for file in path.iterdir()):
        return _NATUS
    return next((name for name, known in _BY_SUFFIX.items() if suffix[1:] in known.split()), None)
