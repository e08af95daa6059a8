"""The recordings in folders and BIDS trees, and the names of their results."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.opening import FORMATS, RECORDING_SUFFIXES, is_recording_folder, main_file

_NOT_RAW_IN_BIDS = ("derivatives", "sourcedata", "code", "stimuli")
# The system's own, at the top of a drive, and closed to users.
_SYSTEM_FOLDERS = ("System Volume Information", "$RECYCLE.BIN", "$Recycle.Bin", "lost+found")


class Search(NamedTuple):
    """`unreadable` gives the cause for each place that may hold more recordings."""

    recordings: list[Path]
    unreadable: dict[Path, str]


def is_cohort(path: Path) -> bool:
    """A folder to search, rather than one recording."""
    return os.path.isdir(path) and not is_recording_folder(path)  # noqa: PTH112 (it never raises)


def search(inputs: Sequence[Path]) -> Search:
    """Files as given, and the recordings anywhere under folders, each once."""
    found: dict[Path, Path] = {}
    unreadable: dict[Path, str] = {}

    def note(error: OSError) -> None:
        cause = f"It cannot be read: {error.strerror or error}. Check your access to it."
        unreadable[Path(error.filename).absolute()] = cause

    for given in inputs:
        paths = sorted(_walk(given, note)) if is_cohort(given) else [given]
        if not paths and not unreadable:
            raise IedViewerError(f"There is no recording in {given}. IED Viewer reads {FORMATS}.")
        for path in paths:
            try:
                path.is_dir()  # raises in a folder that can be listed but not entered
                main = main_file(path)
                found.setdefault(main.resolve(), main.parent.resolve() / main.name)
            except OSError as error:
                note(error)
    if not found:
        _refuse(unreadable)
    return Search(list(found.values()), unreadable)


def find_recordings(inputs: Sequence[Path]) -> list[Path]:
    """All of them or an error, for work that would be wrong on a part of the cohort."""
    recordings, unreadable = search(inputs)
    _refuse(unreadable)
    return recordings


def _refuse(unreadable: dict[Path, str]) -> None:
    for place, cause in unreadable.items():
        raise IedViewerError(f"{place}: {cause}")


def result_names(paths: Sequence[Path]) -> list[str]:
    """`<stem>.csv`. Equal stems get as many of their folders' names as tells them apart."""
    depths = dict.fromkeys(paths, 0)
    stems = Counter(path.with_suffix("") for path in paths)

    def name(path: Path) -> str:
        folders = path.parent.parts[1:]
        last = path.stem if stems[path.with_suffix("")] == 1 else path.name
        return "_".join([*folders[max(len(folders) - depths[path], 0) :], last]) + ".csv"

    for _ in range(max(len(path.parts) for path in paths)):
        counts = Counter(name(path).casefold() for path in paths)
        for path in [path for path in paths if counts[name(path).casefold()] > 1]:
            depths[path] += 1
    return _numbered([name(path) for path in paths])


def _numbered(names: list[str]) -> list[str]:
    """The last resort, for names that differ only in letter case."""
    seen: Counter[str] = Counter()
    result = []
    for name in names:
        seen[name.casefold()] += 1
        count = seen[name.casefold()]
        result.append(name if count == 1 else f"{name.removesuffix('.csv')} ({count}).csv")
    return result


def _walk(root: Path, on_error: Callable[[OSError], None]) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(root, onerror=on_error):
        is_bids = "dataset_description.json" in names
        skipped = _SYSTEM_FOLDERS + (_NOT_RAW_IN_BIDS if is_bids else ())
        subfolders[:] = [n for n in subfolders if not n.startswith(".") and n not in skipped]
        whole = [name for name in subfolders if is_recording_folder(Path(folder, name))]
        subfolders[:] = [name for name in subfolders if name not in whole]
        for name in (*names, *whole):
            plain = name.lower()
            if plain.endswith(RECORDING_SUFFIXES) and not (name[0] == "." or "epo.fif" in plain):
                yield Path(folder, name)
