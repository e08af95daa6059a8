"""Marks to and from `mne.Annotations`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ied_viewer.exchange.event_labels import marks_from_notes
from ied_viewer.exchange.mark_text import mark_from_text, mark_to_text
from ied_viewer.exchange.placement import placed
from ied_viewer.recording.mne_source import from_raw
from ied_viewer.recording.recording import Note
from ied_viewer.review.mark import Mark

if TYPE_CHECKING:
    import mne

_DETAILS = "ied_viewer"


def to_annotations(marks: Iterable[Mark], raw: "mne.io.BaseRaw | None" = None) -> "mne.Annotations":
    """Annotations for `raw.set_annotations`, counted from the first sample.

    The description gives the status alone, as in `IED [accepted]`, so that it serves as an event
    name; `extras` hold the rest. With `raw` they name its channels, and share its `orig_time` so
    that they can be added to `raw.annotations`.
    """
    import mne

    ordered = sorted(marks, key=lambda mark: mark.onset)
    recording = None if raw is None else from_raw(raw)
    origin = None if raw is None else raw.info["meas_date"]
    shift = raw.first_time if raw is not None and origin else 0.0

    def labels(mark: Mark) -> tuple[str, ...]:
        names = filter(None, (mark.channel, *mark.channels))
        found = [recording.find_channel(name) for name in names] if recording else []
        return tuple(dict.fromkeys(channel.label for channel in found if channel))

    return mne.Annotations(
        onset=[mark.onset + shift for mark in ordered],
        duration=[mark.duration for mark in ordered],
        description=[mark_to_text(Mark(0.0, status=mark.status)) for mark in ordered],
        orig_time=origin,
        ch_names=[labels(mark) for mark in ordered],
        extras=[
            {
                "channel": mark.channel,
                "score": mark.score,
                "confidence": None if mark.confidence is None else float(mark.confidence),
                _DETAILS: mark_to_text(mark),
            }
            for mark in ordered
        ],
    )


def from_annotations(
    annotations: "mne.Annotations", raw: "mne.io.BaseRaw | None" = None
) -> list[Mark]:
    """Marks from annotations, by the rules for an annotations-only EDF+ file.

    Pass `raw` if it was cropped or comes from FIF: its annotations then count from before its
    first sample.
    """
    shift = 0.0 if raw is None else _shift(annotations, raw)
    notes = [
        Note(round(float(onset) + shift, 9), float(np.nan_to_num(duration)), str(text))
        for onset, duration, text in zip(
            annotations.onset, annotations.duration, annotations.description, strict=True
        )
    ]
    found = marks_from_notes(notes, is_list=True)
    marks = [
        _completed(mark, tuple(map(str, names)), extras)
        for mark, names, extras in zip(found, annotations.ch_names, annotations.extras, strict=True)
        if mark and mark.onset > -1e-3  # one before the first sample belongs to a cropped part
    ]
    return placed(marks, None if raw is None else from_raw(raw))


def _shift(annotations: "mne.Annotations", raw: "mne.io.BaseRaw") -> float:
    if annotations.orig_time and raw.info["meas_date"]:
        ahead = (annotations.orig_time - raw.info["meas_date"]).total_seconds()
        return float(ahead - raw.first_time)
    # Without dates, only those attached to `raw` include the time before its first sample.
    attached = np.isin(annotations.onset, raw.annotations.onset).all()
    return -float(raw.first_time) if attached else 0.0


def _completed(mark: Mark, names: tuple[str, ...], extras: Mapping[str, Any]) -> Mark:
    detailed = mark_from_text(mark.onset, mark.duration, str(extras.get(_DETAILS, "")))
    if detailed and detailed.status is mark.status:
        return detailed
    if detailed:  # relabelled in MNE, which overrules the score
        return replace(detailed, status=mark.status, score=None)
    return replace(mark, channel=names[0], channels=names) if names and not mark.channel else mark
