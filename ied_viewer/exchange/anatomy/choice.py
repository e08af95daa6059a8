"""Which files hold a recording's anatomy: those that the user chose, or those beside it."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anatomy.coordinates import Space, read_coordinates
from ied_viewer.exchange.anatomy.surfaces import with_other_side
from ied_viewer.review.review import Review

_FACT, _VERSION = "anatomy", 1
_BIDS_LEVELS = 4


@dataclass(frozen=True)
class AnatomyChoice:
    """What is None is looked for, or taken from `coordsystem.json`."""

    electrodes: Path | None = None
    surface: Path | None = None
    space: Space | None = None

    @classmethod
    def of(cls, review: Review) -> Self:
        stored = review.store.fact(_FACT, {})
        if stored.get("version") != _VERSION:
            return cls()
        electrodes, surface = (_find(stored[n], review) for n in ("electrodes", "surface"))
        return cls(electrodes, surface, stored["space"] and Space(stored["space"]))

    def remember(self, review: Review) -> None:
        files = {name: _ways_to(getattr(self, name), review) for name in ("electrodes", "surface")}
        review.remember(_FACT, {"version": _VERSION, "space": self.space, **files})


def find_electrodes(recording: Path) -> Path | None:
    """A BIDS table of the same subject and session; of several, one that has a brain to go on."""
    entities = {*recording.name.partition(".")[0].split("_")}
    tables = [
        table
        for table in sorted(recording.parent.glob("*_electrodes.tsv"))
        if {part for part in table.stem.split("_")[:-1] if not part.startswith("space-")}
        <= entities
    ]

    def fitness(table: Path) -> int:
        if Space.MNI152 is (space := _named_space(table)) or space is Space.MNI305:
            return 1
        return 2 if space and find_surface(table) else 0

    return max(tables, key=fitness, default=None)


def find_surface(table: Path) -> Path | None:
    """Beside the positions, or where BIDS keeps that subject's."""
    subject = table.name.split("_")[0]
    if not subject.startswith("sub-"):
        places = [table.parent / name for name in ("lh.pial", "rh.pial")]
        return next(filter(Path.is_file, places), None)
    for folder in table.absolute().parents[:_BIDS_LEVELS]:
        for pattern in (
            f"derivatives/freesurfer*/{subject}/surf/lh.pial",
            f"derivatives/freesurfer*/{subject}/surf/lh.pial.T1",
            f"derivatives/*/{subject}/anat/{subject}_hemi-L_pial.surf.gii",
            f"anat/{subject}_*hemi-L_pial.surf.gii",
        ):
            for path in sorted(folder.glob(pattern)):
                if len(with_other_side(path)) == 2 and path.is_file():
                    return path
    return None


def _named_space(table: Path) -> Space | None:
    with suppress(IedViewerError):  # choosing it by hand says what is wrong with it
        return read_coordinates(table).space
    return None


def _ways_to(path: Path | None, review: Review) -> list[str]:
    """The relative one survives a move of the patient's folder, or another drive letter."""
    if path is None:
        return []
    ways = [str(path.absolute())]
    with suppress(ValueError):  # on another drive
        ways.append(Path(os.path.relpath(path, review.path.parent)).as_posix())
    return ways


def _find(ways: list[str], review: Review) -> Path | None:
    paths = [Path(os.path.normpath(review.path.absolute().parent / way)) for way in ways]
    return next(filter(os.path.isfile, paths), paths[0] if paths else None)
