"""The recordings in folders and BIDS trees, and the names of their results."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.opening import FORMATS, RECORDING_SUFFIXES, main_file

_NOT_RAW_IN_BIDS = ("derivatives", "sourcedata", "code", "stimuli")


def find_recordings(inputs: Sequence[Path]) -> list[Path]:
    """Files as given, and the recordings anywhere under folders, each once."""
    found: dict[Path, Path] = {}
    for given in inputs:
        paths = sorted(_walk(given)) if given.is_dir() else [given]
        if not paths:
            raise IedViewerError(f"There is no recording in {given}. IED Viewer reads {FORMATS}.")
        for path in map(main_file, paths):
            found.setdefault(path.resolve(), path.parent.resolve() / path.name)
    return list(found.values())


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


def _walk(root: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(root):
        skipped = _NOT_RAW_IN_BIDS if "dataset_description.json" in names else ()
        subfolders[:] = [n for n in subfolders if not n.startswith(".") and n not in skipped]
        for name in names:
            plain = name.lower()
            if plain.endswith(RECORDING_SUFFIXES) and not (name[0] == "." or "epo.fif" in plain):
                yield Path(folder, name)
