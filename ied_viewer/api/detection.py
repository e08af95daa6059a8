"""Detection from Python."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.model import load_model
from ied_viewer.detectors.request import Request
from ied_viewer.recording import Recording
from ied_viewer.recording.mne_source import from_raw
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.plausibility import with_plausible_units
from ied_viewer.review import Mark

if TYPE_CHECKING:
    import mne


def detect(
    path_or_raw: "str | os.PathLike[str] | Recording | mne.io.BaseRaw",
    detector: str | None = None,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    channels: Sequence[str] | None = None,
    marks: Sequence[Mark] = (),
    model: str | os.PathLike[str] | None = None,
    preset: str = "default",
    settings: Mapping[str, bool | int | float | str] | None = None,
) -> list[Mark]:
    """The candidates with at least this confidence, in time order. Nothing is written.

    `detector` is `auto` unless named here or by the `model` file. A detector that learns uses
    the accepted and rejected `marks`; with none, it trains on the confident marks of `auto`.
    """
    request = Request.checked(
        detector,
        model=None if model is None else load_model(Path(model)),
        preset=preset,
        settings=settings,
        channels=channels,
        threshold=threshold,
    )
    if isinstance(path_or_raw, str | os.PathLike):
        recording = open_recording(path_or_raw)
    elif isinstance(path_or_raw, Recording):
        recording = path_or_raw
    else:
        recording = with_plausible_units(from_raw(path_or_raw))
    return request.confident(request.run(recording, marks).marks)
