"""The signal as every analysis sees it: one band, and the scalp against its average."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.recording import Recording

BAND = Band(1.0, 70.0, (50.0, 60.0))
FEWEST_FOR_A_FIELD = 8
_SLOW_SECONDS = 0.125
_MUSCLE_SECONDS = 0.02


def usable_channels(recording: Recording) -> list[Channel]:
    """The EEG channels that are not bad, or an error if there are none."""
    if channels := recording.eeg_channels():
        return channels
    raise IedViewerError(
        f"{recording.name} has no scalp or intracranial channels. Set the channels' types first."
    )


def averaged_rows(channels: Sequence[Channel]) -> list[int]:
    """The referential scalp channels, if they are enough to be a reference."""
    rows = [r for r, c in enumerate(channels) if c.type is ChannelType.SCALP and "-" not in c.name]
    return rows if len(rows) >= FEWEST_FOR_A_FIELD else []


def average_scalp(data: Floats, channels: Sequence[Channel]) -> Floats:
    """Put the referential scalp channels of (…, channels, samples) against their mean, in place."""
    if rows := averaged_rows(channels):
        data[..., rows, :] -= data[..., rows, :].mean(axis=-2, keepdims=True)
    return data


def without_slow_waves(data: Floats, rate: float) -> Floats:
    result: Floats = data - ndimage.uniform_filter1d(data, round(_SLOW_SECONDS * rate) | 1)
    return result


def without_muscle(data: Floats, rate: float) -> Floats:
    result: Floats = ndimage.uniform_filter1d(data, round(_MUSCLE_SECONDS * rate) | 1)
    return result


def unit(vectors: Floats) -> Floats:
    """Scale the last axis to length 1, or leave it at 0."""
    result: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
    return result


def same_kind(channels: Sequence[Channel], row: int) -> Bools:
    return np.array([channel.type is channels[row].type for channel in channels])
