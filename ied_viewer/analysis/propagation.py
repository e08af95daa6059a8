"""How a discharge spreads, by convolutive NNMF of line length (Baud et al. 2017)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.convolutive_nmf import fit_convolutive
from ied_viewer.algorithms.line_length import line_length
from ied_viewer.analysis.signals import BAND, average_scalp, usable_channels, without_slow_waves
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.channel import Channel
from ied_viewer.recording.recording import Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark

LAGS = 10
_HOP = 4
_RATE = 200.0
_LAGS_BEFORE = 4
_SLACK = 3
_CONTEXT = 30
_MOST_MARKS = 200
_INVOLVED_SHARE = 0.25


@dataclass(frozen=True, eq=False, kw_only=True)
class Propagation:
    """`weights` is `channels` × `lags` and peaks at 1; `lags` are seconds from the marks.

    `order` names the involved channels, earliest first, and `delays` are their seconds after
    the first. `marks_used` is at most 200.
    """

    channels: tuple[Channel, ...]
    lags: Floats
    weights: Floats
    order: tuple[str, ...]
    delays: tuple[float, ...]
    marks_used: int


def propagation(
    recording: Recording, marks: Sequence[Mark], progress: Progress = SILENT
) -> Propagation:
    """The typical spread of the marks of one focus, over the channels of their own kind."""
    if not marks:
        raise IedViewerError("There are no marks to follow. Choose a cluster or a basis first.")
    channels = usable_channels(recording)
    if (named := recording.find_channel(marks[0].channel)) and named in channels:
        channels = recording.eeg_channels(named.type)
    onsets = np.sort([mark.onset for mark in marks])
    onsets = onsets[np.linspace(0, len(onsets) - 1, min(len(onsets), _MOST_MARKS)).astype(int)]
    reader = Reader(recording, [channel.name for channel in channels], BAND, _RATE)
    data = reader.segments(onsets, _CONTEXT * _HOP, _CONTEXT * _HOP, progress.part(0, 0.9))
    sharp = without_slow_waves(average_scalp(data, channels), reader.rate)
    length = np.array([line_length(segment, _HOP) for segment in sharp])
    excess = np.maximum(length - np.median(length, axis=2, keepdims=True), 0)
    first = _CONTEXT - _LAGS_BEFORE
    excess = excess[:, :, first - _SLACK : first + LAGS + _SLACK]
    # Equal sizes keep one large artefact from speaking for all the marks.
    excess /= np.maximum(np.linalg.norm(excess, axis=(1, 2), keepdims=True), 1e-9)
    weights, _ = fit_convolutive(excess, LAGS, _SLACK)
    lags = (np.arange(LAGS) - _LAGS_BEFORE) * _HOP / reader.rate
    rows = np.flatnonzero(weights.max(axis=1) >= _INVOLVED_SHARE)
    # The centre of the upper part of each hump resolves delays shorter than a lag.
    tops = np.maximum(weights[rows] - weights[rows].max(axis=1, keepdims=True) / 3, 0)
    centres = tops @ lags / tops.sum(axis=1)
    order = np.argsort(centres, kind="stable")
    progress(1.0)
    return Propagation(
        channels=tuple(channels),
        lags=lags,
        weights=weights,
        order=tuple(channels[row].name for row in rows[order]),
        delays=tuple((centres[order] - centres[order[:1]]).tolist()),
        marks_used=len(onsets),
    )
