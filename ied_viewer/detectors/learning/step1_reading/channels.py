"""Which channels a model learns from, and how they are referenced."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import side_of
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import Channel, ChannelType, Recording

_FEWEST_FOR_A_MONTAGE = 8
_EARS = (("A1", "A2"), ("M1", "M2"))
_FRONTAL = ("F3", "F4", "F7", "F8")


def shared_channels(recordings: Sequence[Recording], signals: str) -> list[Channel]:
    """The channels of the chosen kind that every recording has, as the first names them."""
    first = recordings[0]
    shared = _of_kind(first, signals)
    if not shared:
        kind = "EEG" if signals in ("auto", "all") else signals
        raise IedViewerError(
            f"{first.name} has no {kind} channel to learn from. "
            "`ied-viewer info` lists its channels and their types."
        )
    for other in recordings[1:]:
        kept = [c for c in shared if (found := other.find_channel(c.name)) and not found.bad]
        if not kept:
            raise IedViewerError(
                f"{other.name} has none of the channels of the other recordings "
                f"({', '.join(c.name for c in shared)}). Train a model of its own."
            )
        shared = kept
    return shared


def _of_kind(recording: Recording, signals: str) -> list[Channel]:
    if signals != "auto":
        return recording.eeg_channels(None if signals == "all" else ChannelType(signals))
    scalp = recording.eeg_channels(ChannelType.SCALP)
    deep = recording.eeg_channels(ChannelType.INTRACRANIAL)
    # An implant often comes with a few scalp leads for sleep staging, which show little.
    return scalp if scalp and len(scalp) >= min(len(deep), _FEWEST_FOR_A_MONTAGE) else deep


def reference_matrix(channels: Sequence[Channel], reference: str) -> Floats:
    """Channels × channels. Bipolar, intracranial and very few channels stay as recorded."""
    matrix = np.eye(len(channels), dtype=np.float32)
    sites = {row: c.electrodes for row, c in enumerate(channels) if c.type is ChannelType.SCALP}
    rows = [row for row, electrodes in sites.items() if len(electrodes) < 2]
    if reference == "recorded" or len(rows) < _FEWEST_FOR_A_MONTAGE:
        return matrix
    row_of = {sites[row][0]: row for row in rows if sites[row]}
    ears = [[row_of[ear] for ear in pair] for pair in _EARS if set(pair) <= set(row_of)]
    if reference == "ears" and ears:
        for row in rows:
            side = side_of(sites[row][0]) if sites[row] else 0
            matrix[row, ears[0]] -= ((1 - side) / 2, (1 + side) / 2)
    elif reference == "frontal" and set(_FRONTAL) <= set(row_of):
        matrix[np.ix_(rows, [row_of[site] for site in _FRONTAL])] -= 1 / len(_FRONTAL)
    else:
        matrix[np.ix_(rows, rows)] -= 1 / len(rows)
    return matrix
