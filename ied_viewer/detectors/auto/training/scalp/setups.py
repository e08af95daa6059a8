"""How a scene is recorded: the electrodes, the montage and the amplifier."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.algorithms.filters import filter_and_resample
from ied_viewer.detectors.auto.scalp import inputs
from ied_viewer.detectors.auto.scalp.layout import Layout, placed_layout, unplaced_layout
from ied_viewer.detectors.auto.training.chance import RATE, Rng, log_uniform
from ied_viewer.simulate.head import Head

_EXTRA = ("A1", "A2", "T1", "T2", "F9", "F10", "P9", "P10", "Oz", "Fpz", "FC5", "FC6", "CP1", "CP2")
_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
_BIPOLAR = [pair for chain in _CHAINS for pair in pairwise(chain.split())]


class Setup(NamedTuple):
    """The electrodes on the head, and `montage` (channels × electrodes) that the file stores."""

    head: Head
    labels: list[str]
    montage: Floats
    layout: Layout

    def at_sites(self, field: Floats) -> Floats:
        """A value for each of the network's sites, from one for each electrode."""
        return self.layout.to_sites @ self.montage @ field


def draw_setup(rng: Rng) -> Setup:
    electrodes = list(TEN_TWENTY)
    channels: list[tuple[str, ...]] = [(name,) for name in electrodes]
    kind = rng.choice(
        ["full", "extra", "missing", "bipolar", "unplaced"], p=[0.6, 0.12, 0.1, 0.08, 0.1]
    )
    if kind == "extra":
        others = rng.choice(_EXTRA, rng.integers(1, 9), replace=False)
        electrodes += _EXTRA[:2] if rng.random() < 0.5 else [str(name) for name in others]
        channels = [(name,) for name in electrodes]
    if kind == "bipolar" or (kind == "unplaced" and rng.random() < 0.4):
        channels = list(_BIPOLAR)
    if kind in ("missing", "unplaced"):
        count = int(log_uniform(rng, 7 if kind == "missing" else 1, 19))
        channels = [channels[row] for row in rng.permutation(len(channels))[:count]]
    montage = np.zeros((len(channels), len(electrodes)), np.float32)
    for row, channel in enumerate(channels):
        montage[row, [electrodes.index(name) for name in channel]] = (1, -1)[: len(channel)]
    layout = unplaced_layout(len(channels)) if kind == "unplaced" else placed_layout(channels)
    labels = ["-".join(channel) for channel in channels]
    if kind == "unplaced":
        labels = [f"EEG {row + 1}" for row in range(len(channels))]
    return Setup(Head(electrodes), labels, montage, layout)


def record(rng: Rng, data: Floats, setup: Setup) -> Floats:
    """Through an amplifier with its own reference, gains, filters and faults."""
    data *= np.exp(rng.normal(0, 0.07, (len(data), 1))).astype(np.float32)
    data -= data.mean(axis=0) if rng.random() < 0.5 else data[rng.integers(len(data))] * 0.8
    if rng.random() < 0.06:
        data[rng.integers(len(data))] *= rng.choice([0, 3, 8])
    channels = setup.montage @ data * np.float32(log_uniform(rng, 0.25, 4))
    if rng.random() < 0.4:
        turns = 1j * fft.rfftfreq(data.shape[1], 1 / RATE)
        response = turns / (turns + log_uniform(rng, 0.3, 2))
        response /= 1 + np.abs(turns / log_uniform(rng, 22, 70)) ** 4
        channels = fft.irfft(fft.rfft(channels) * response.astype(np.complex64), data.shape[1])
    return filter_and_resample(channels, RATE, inputs.BAND, Fraction(inputs.RATE / RATE))
