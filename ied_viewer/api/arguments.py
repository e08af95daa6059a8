"""From what a caller gives to what the work needs, or to an error that names the way out."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.mne_annotations import from_annotations
from ied_viewer.recording import Recording
from ied_viewer.recording.mne_source import from_raw
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.plausibility import with_plausible_units
from ied_viewer.review import Mark, Status

if TYPE_CHECKING:
    import mne

PathLike: TypeAlias = str | os.PathLike[str]
Signal: TypeAlias = "PathLike | Recording | mne.io.BaseRaw"
Marks: TypeAlias = "Iterable[Mark] | PathLike | mne.Annotations"
Settings: TypeAlias = Mapping[str, bool | int | float | str]


def is_path(given: object) -> bool:
    return isinstance(given, str | os.PathLike)


def is_mne(given: object, kind: str) -> bool:
    """Without importing MNE: whoever holds one of its objects has done that."""
    mne = sys.modules.get("mne")
    return mne is not None and isinstance(given, attrgetter(kind)(mne))


def wrong_type(name: str, given: object, wanted: str) -> IedViewerError:
    kind = "None" if given is None else f"of type {type(given).__name__}"
    return IedViewerError(f"{name} cannot be {kind}. Give {wanted}.")


def as_path(given: Any, name: str, wanted: str = "a path") -> Path:
    if not is_path(given):
        raise wrong_type(name, given, wanted)
    return Path(given)


def as_recording(given: Any) -> Recording:
    if is_path(given):
        return open_recording(given)
    if isinstance(given, Recording):
        return given
    if is_mne(given, "io.BaseRaw"):
        return with_plausible_units(from_raw(given))
    wanted = "a path, an mne.io.Raw, or what open_recording returns"
    if is_mne(given, "BaseEpochs") or is_mne(given, "Evoked"):
        wanted = "the continuous Raw, or classify Epochs with ied_viewer.estimators"
    elif isinstance(given, np.ndarray):
        wanted = (
            "mne.io.RawArray(volts, info), or classify an array of epochs with "
            "ied_viewer.estimators"
        )
    elif isinstance(given, list | tuple):
        wanted = f"one at a time: {wanted}"
    raise wrong_type("A recording", given, wanted)


def as_review(given: Any) -> Path | None:
    named = None if given is None else as_path(given, "review")
    if named and not named.is_file():
        raise IedViewerError(f"There is no review {named}. Check the name.")
    return named


def file_of(recording: Recording) -> Path | None:
    """The file to open in its place, with its review. A Raw has none."""
    if recording.path:
        whole = open_recording(recording.path)
        if (recording.spans, len(recording.channels)) != (whole.spans, len(whole.channels)):
            raise IedViewerError(
                f"A part of {recording.name} has no review. Give the whole, or give its marks."
            )
    return recording.path


def as_marks(given: Any, signal: object) -> list[Mark] | Path:
    """`signal` is the recording as it was given. A file is left to be read with that."""
    if is_path(given):
        return Path(given)
    if is_mne(given, "Annotations"):
        if not is_mne(signal, "io.BaseRaw"):
            raise IedViewerError(
                "The times of Annotations depend on their Raw. Give it as the recording, "
                "or convert them with from_annotations(annotations, raw)."
            )
        return from_annotations(given, signal)
    if not isinstance(given, Iterable) or is_mne(given, "BaseEpochs"):
        raise wrong_type("The marks", given, "a list of Mark, mne.Annotations, or a table's path")
    return [_as_mark(mark) for mark in given]


def _as_mark(given: object) -> Mark:
    if not isinstance(given, Mark):
        raise wrong_type("A mark", given, "Mark(seconds, status=Status.ACCEPTED)")
    if given.status not in list(Status):
        raise IedViewerError(f"A mark's status cannot be {given.status!r}. Give a Status.")
    # "accepted" equals a Status, but is not one.
    return replace(given, onset=as_number(given.onset, "An onset"), status=Status(given.status))


def as_channels(given: Any) -> Sequence[str]:
    if given is None or isinstance(given, str):
        return [given] if given else []
    names = list(given) if isinstance(given, Iterable) else [given]
    for name in names:
        if not isinstance(name, str):
            raise wrong_type("A channel", name, "a list of names, such as ['F7', 'T3']")
    return names


def as_number(given: Any, name: str) -> float:
    if not isinstance(given, str):
        with suppress(TypeError, ValueError):
            return float(given)
    raise wrong_type(name, given, "a number")


def check_method(detector: object, settings: object) -> None:
    if not isinstance(detector, str):
        raise wrong_type("detector", detector, "a name such as 'scfa'; a model goes in model=")
    if settings and not isinstance(settings, Mapping):
        raise wrong_type("settings", settings, "a dict, such as {'rank': 6}")
