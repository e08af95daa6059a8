"""Epochs as users give them, checked."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from numbers import Real
from typing import Any

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.inputs import Input, channels_of

_LOWEST_RATE = 40
_SHORTEST_SECONDS = 0.1
_INTRACRANIAL = ("seeg", "ecog", "dbs")
# A slow channel would not be taken for EEG.
_ANY_RATE = 256


class BadInput(IedViewerError, ValueError):
    """scikit-learn's users expect a ValueError."""


@dataclass(frozen=True)
class Layout:
    """What all epochs have in common. Only MNE's come with `names`, `intracranial` flags for
    them, and the sample that is time `zero`."""

    sfreq: float
    channels: int
    samples: int
    names: tuple[str, ...] = ()
    intracranial: tuple[bool, ...] = ()
    zero: int | None = None

    @property
    def tmin(self) -> float:
        return round(-(self.zero or 0) / self.sfreq, 4)


def read_epochs(given: Any, sfreq: Any, fitted: Layout | None = None) -> tuple[Floats, Layout]:
    """Epochs × channels × samples. After a fit, they must have the `fitted` layout."""
    # Cross-validation splits Epochs into lists of single ones.
    parts = given if isinstance(given, list | tuple) and len(given) else [given]
    mne = sys.modules.get("mne")
    if mne and all(isinstance(part, mne.BaseEpochs) for part in parts):
        data, layout = _from_mne(parts, fitted.names if fitted else ())
        if sfreq is not None and not math.isclose(_rate(sfreq), layout.sfreq, rel_tol=1e-4):
            raise BadInput(f"The Epochs are at {layout.sfreq:g} Hz, not {sfreq:g}. Resample them.")
    else:
        data = _numbers(given)
        layout = Layout(_rate(sfreq), *data.shape[1:])
    if not np.isfinite(data).all():
        first = np.flatnonzero(~np.isfinite(data).all(axis=(1, 2)))[0]
        raise BadInput(f"Epoch {first} holds NaN or infinity. Drop such epochs, or that channel.")
    if layout.samples < _SHORTEST_SECONDS * layout.sfreq:
        raise BadInput(
            f"Epochs of {layout.samples} samples are too short for a discharge. Give "
            f"{_SHORTEST_SECONDS} s or more, as epochs × channels × samples."
        )
    if fitted and data.shape[1:] != (fitted.channels, fitted.samples):
        raise BadInput(
            f"These epochs have {layout.channels} channels × {layout.samples} samples. "
            f"Give {fitted.channels} × {fitted.samples}, as in the fit."
        )
    if fitted and layout.zero is not None and fitted.zero not in (None, layout.zero):
        raise BadInput(
            f"These Epochs start at {layout.tmin:g} s, and those of the fit at {fitted.tmin:g} s. "
            "Cut both alike, so that the peak is at one sample."
        )
    return data, layout


def channels_named(names: Sequence[str], intracranial: Sequence[bool]) -> Sequence[Channel]:
    """The names decide for all but the `intracranial` ones: MNE reads any channel as EEG."""
    types = [ChannelType.INTRACRANIAL if deep else None for deep in intracranial]
    inputs = [Input(name, _ANY_RATE, type=kind) for name, kind in zip_longest(names, types)]
    return channels_of(inputs, None)[0]


def _rate(sfreq: Any) -> float:
    if sfreq is None:
        raise BadInput("An array does not tell its sampling rate. Give sfreq, in Hz.")
    if not isinstance(sfreq, Real) or not _LOWEST_RATE <= float(sfreq) < math.inf:
        raise BadInput(f"sfreq cannot be {sfreq!r}. Give the rate in Hz, {_LOWEST_RATE} or more.")
    return float(sfreq)


def _numbers(given: Any) -> Floats:
    wanted = "Give mne.Epochs, or numbers as epochs × channels × samples."
    if hasattr(given, "info") and hasattr(given, "ch_names"):
        raise BadInput(f"X is a {type(given).__name__}. {wanted}")
    try:
        data = np.asarray(given)
    except ValueError:
        raise BadInput(f"The epochs in X differ in shape. {wanted}") from None
    if data.dtype.kind not in "fiu":
        raise BadInput(f"X holds {data.dtype.name} values. {wanted}")
    if data.ndim != 3 or not data.size:
        raise BadInput(f"X has the shape {data.shape}. {wanted}")
    return data


def _from_mne(parts: Any, names: tuple[str, ...]) -> tuple[Floats, Layout]:
    """The channels of the fit, in its order; else the good EEG, or whatever there is."""
    first = parts[0]
    types = dict(zip(first.ch_names, first.get_channel_types(), strict=True))
    good = [name for name in types if name not in first.info["bads"]]
    names = names or tuple([n for n in good if types[n] in ("eeg", *_INTRACRANIAL)] or good)
    if not names:
        raise BadInput("Every channel of the Epochs is marked bad. Clear info['bads'].")
    arrays = []
    for part in parts:
        if missing := [name for name in names if name not in part.ch_names]:
            raise BadInput(f"The Epochs lack {', '.join(missing)}. Give the channels of the fit.")
        if not np.array_equal(part.times, first.times):
            raise BadInput("The Epochs differ in their times. Crop and resample them alike.")
        rows = [part.ch_names.index(name) for name in names]
        arrays.append(part.get_data(verbose="error")[:, rows])
    data = _numbers(np.concatenate(arrays))
    sfreq, deep = _rate(first.info["sfreq"]), tuple(types[name] in _INTRACRANIAL for name in names)
    return data, Layout(sfreq, len(names), data.shape[2], names, deep, round(-first.tmin * sfreq))
