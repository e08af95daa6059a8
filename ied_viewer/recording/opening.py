"""Opening a recording, whatever its format."""

import os
from importlib import import_module
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.contents import Contents, recording_of
from ied_viewer.recording.edf import open_edf
from ied_viewer.recording.edf_header import FIXED_BYTES, looks_like_edf
from ied_viewer.recording.formats import FOLDER_SUFFIXES, READABLE, Format, format_of
from ied_viewer.recording.formats.companions import companion, file_named
from ied_viewer.recording.formats.refused import refusal
from ied_viewer.recording.plausibility import with_plausible_units
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.setups import with_setup
from ied_viewer.recording.text import checked_encoding

_NAMES = ["EDF", "BDF", *dict.fromkeys(known.maker for known in READABLE)]
FORMATS = f"{', '.join(_NAMES[:-1])} and {_NAMES[-1]}"
RECORDING_SUFFIXES = (
    *(".edf", ".bdf", ".rec"),
    *dict.fromkeys(suffix for known in READABLE for suffix in known.suffixes),
)

_HEADERS_OF = {
    ".eeg": (".vhdr",),
    ".vmrk": (".vhdr",),
    ".dat": (".lay", ".vhdr", ".dap"),
    ".fdt": (".set",),
    ".data": (".head",),
    **dict.fromkeys((".21e", ".pnt", ".log"), (".eeg",)),
    **dict.fromkeys((".rs3", ".cef", ".ceo"), (".dap",)),
}


def open_recording(path: str | os.PathLike[str], *, encoding: str | None = None) -> Recording:
    """Open a recording without loading its samples. It is never written to.

    `encoding` is the code page of its notes and labels, where they are not UTF-8 and the guess is
    wrong. A channel set-up that the user has kept for files with these labels is applied.
    """
    return with_setup(open_as_stored(Path(path), encoding))


def open_as_stored(path: Path, encoding: str | None = None) -> Recording:
    """Without any of the user's choices."""
    file = path.absolute()
    encoding = checked_encoding(encoding) if encoding else None
    try:
        if not file.is_dir() and looks_like_edf(_beginning(file)):
            return with_plausible_units(open_edf(file, encoding))
        file = main_file(file)
        beginning = b"" if file.is_dir() else _beginning(file)
        if looks_like_edf(beginning):
            return with_plausible_units(open_edf(file, encoding))
        if (known := format_of(file, beginning)) is None:
            raise refusal(file, beginning, FORMATS)
        return with_plausible_units(recording_of(_read(known, file, encoding), file))
    except OSError as error:
        raise IedViewerError(
            f"Cannot open {error.filename or file}: {error.strerror or error}. "
            "Check the name and your access to it."
        ) from error


def is_recording_folder(path: Path) -> bool:
    """EGI and MEF3 keep one recording in a folder."""
    return path.suffix.lower() in FOLDER_SUFFIXES and path.is_dir()


def main_file(path: Path) -> Path:
    """The header or folder that goes with one of a recording's files, or else the path itself."""
    suffix = path.suffix.lower()
    if not path.name.lower().endswith(RECORDING_SUFFIXES):
        for folder in filter(is_recording_folder, path.parents[:3]):
            return folder
    if path.stem.lower().endswith(".cdt"):
        return file_named(path.parent, path.stem) or path
    return next(filter(None, (companion(path, s) for s in _HEADERS_OF.get(suffix, ()))), path)


def _beginning(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(FIXED_BYTES)


def _read(known: Format, path: Path, encoding: str | None) -> Contents:
    try:
        module = import_module(f"ied_viewer.recording.formats.{known.module}")
        contents: Contents = module.read(path, encoding)
    except (IedViewerError, PermissionError):
        raise
    except Exception as error:  # a damaged file fails its reader in every possible way
        if isinstance(error, ImportError) and known.needs_extra:
            raise IedViewerError(
                f"{path.name} is {known.name}, whose reader is not installed. "
                "Run `pip install 'ied-viewer[formats]'`, or export the recording as EDF+."
            ) from error
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise IedViewerError(
            f"{path.name} cannot be read as {known.name} ({cause}). "
            "Check that all its files are there and whole, or export it as EDF+."
        ) from error
    return contents
