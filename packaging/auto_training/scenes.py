"""Training clips: a background, mimics and discharges, seen through some set of channels."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import fft

from auto_training.backgrounds import draw_background, rhythm
from auto_training.chance import RATE, Rng, add, log_uniform
from auto_training.discharges import Generator, draw_generator, draw_times
from auto_training.mimics import add_dropout, add_mimics, add_tension
from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.algorithms.filters import filter_and_resample
from ied_viewer.detectors.auto import inputs
from ied_viewer.detectors.auto.layout import Layout, placed_layout, unplaced_layout
from ied_viewer.simulate.head import Head

_EXTRA = ("A1", "A2", "T1", "T2", "F9", "F10", "P9", "P10", "Oz", "Fpz", "FC5", "FC6", "CP1", "CP2")
_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
_BIPOLAR = [pair for chain in _CHAINS for pair in pairwise(chain.split())]
_MARGIN_SECONDS = 1.0
_SHORTEST_INTERVAL = 0.26
_PATTERNS = {"none": 0.27, "sporadic": 0.5, "periodic": 0.19, "burst": 0.04}
# Heights in standard deviations of the background: a generator's range, and the least that counts.
_HEIGHTS = {
    "sporadic": (3.6, 14, 2.9),
    "periodic": (3.2, 16, 2.3),
    "burst": (4, 25, 3),
    "stray": (6, 20, 4),
}


class Setup(NamedTuple):
    """The electrodes on the head, and `montage` (channels × electrodes) that the file stores."""

    head: Head
    labels: list[str]
    montage: Floats
    layout: Layout


class Planted(NamedTuple):
    """`clear` is false for one too faint to count either way. `field` has a value a site."""

    time: float
    clear: bool
    field: Floats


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


def draw_scene(
    rng: Rng, people: Sequence[Floats], setup: Setup, seconds: float, strays: int = 0
) -> tuple[Floats, list[Planted]]:
    """Channels × samples as the detector would read them, and the discharges in them.

    `strays` more discharges come each from a generator that fires only once.
    """
    head = setup.head
    pattern = str(rng.choice(list(_PATTERNS), p=list(_PATTERNS.values())))
    asleep = pattern != "periodic" and rng.random() < 0.27
    samples = round((seconds + 2 * _MARGIN_SECONDS) * RATE)
    data = draw_background(rng, people, head, samples, asleep)
    generators = []
    if pattern != "none":
        count = 2 if pattern == "sporadic" and rng.random() < 0.4 else 1
        generators = [draw_generator(rng, head, pattern) for _ in range(count)]
        if rng.random() < 0.2:  # a focus often lies in slowed cortex
            place = head.positions[np.abs(generators[0].fields[0]).argmax()]
            slowing = rhythm(rng, head, data.shape[1], place, log_uniform(rng, 1.5, 5))
            data += slowing * log_uniform(rng, 6, 25)
    background = data.copy()
    if asleep:  # sleep is full of small sharp waves, so a discharge has to stand out more
        background *= 1.4
    planted: list[Planted] = []
    for generator in generators:
        _plant(rng, data, background, setup, generator, pattern, planted)
    for _ in range(strays):
        _plant(rng, data, background, setup, draw_generator(rng, head, "stray"), "stray", planted)
    add_mimics(rng, data, head, asleep)
    if rng.random() < 0.25:
        add_tension(rng, data, head)
    if not planted and rng.random() < 0.1:
        add_dropout(rng, data)
    margin = round(_MARGIN_SECONDS * inputs.RATE)
    return _record(rng, data, setup)[:, margin:-margin], planted


def _plant(
    rng: Rng,
    data: Floats,
    background: Floats,
    setup: Setup,
    generator: Generator,
    pattern: str,
    planted: list[Planted],
) -> None:
    """Heights are set against the part of the background that is as fast as the discharge."""
    field = generator.fields[0] - np.median(generator.fields[0])
    seen = setup.layout.site_signals((setup.montage @ field)[:, None])[:, 0]
    source = setup.layout.to_sites @ setup.montage @ generator.fields[0]
    lag = round(min(generator.morphology.rise + generator.morphology.fall, 0.2) * RATE)
    sampled = background[:, ::lag] - background[:, ::lag].mean(axis=0)
    levels = np.median(np.abs(np.diff(sampled)), axis=1) / 0.6745 / np.sqrt(2)
    level = np.sqrt(np.average(levels, weights=field**4) * np.median(levels))
    low, high, faintest = _HEIGHTS[pattern]
    typical = log_uniform(rng, low, high) if rng.random() < 0.93 else log_uniform(rng, high, 50)
    scatter, sign = rng.uniform(0.1, 0.3), rng.choice([-1, 1], p=[0.3, 0.7])
    for time in draw_times(rng, generator, pattern, data.shape[1] / RATE):
        time = round(time * RATE) / RATE
        if any(abs(time - _MARGIN_SECONDS - other.time) < _SHORTEST_INTERVAL for other in planted):
            continue
        height = typical * np.exp(rng.normal(0, scatter)) / np.abs(field).max()
        add(data, generator.fire(rng), time, sign * height * level)
        clear = height * np.abs(seen).max() >= faintest
        planted.append(Planted(time - _MARGIN_SECONDS, bool(clear), source))


def _record(rng: Rng, data: Floats, setup: Setup) -> Floats:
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
