"""Scalp EEG made from real cortical signals, which stands in for recorded scalp sleep."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.auto.training.chance import (
    RATE,
    Rng,
    brain_field,
    folded_run,
    log_uniform,
    one_of,
)
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader
from ied_viewer.simulate.head import Head, near

_BRAIN_CENTRE_MNI = np.array([0, -18, 5])
# Their normal sharp waves do not reach the scalp.
_HIDDEN_REGIONS = ("Hippocampus", "Amygdala")
_MOST_OF_ONE_PATIENT = 14


class Cortex(NamedTuple):
    """One patient in one state: contacts × samples of unit size, and the contacts' directions."""

    signals: Floats
    directions: Floats
    asleep: bool


def load_cortex(paths: Sequence[Path], contacts: Path) -> list[Cortex]:
    """Files are named PATIENT_STATE. `contacts` gives each channel's region and MNI position."""
    with contacts.open(encoding="utf-8", newline="") as file:
        places = {
            (row["patient"], row["name"]): [float(row[axis]) for axis in "xyz"]
            for row in csv.DictReader(file, delimiter="\t")
            if row["region"] not in _HIDDEN_REGIONS
        }
    found = []
    for path in paths:
        patient, _, state = path.stem.partition("_")
        recording = open_recording(path)
        if channels := [c for c in recording.channels if (patient, c.label) in places]:
            reader = Reader(recording, [channel.name for channel in channels], Band(0.4), RATE)
            signals = reader.read(0, recording.duration).data
            signals /= np.abs(signals).mean(axis=1, keepdims=True)
            offsets = np.array([places[patient, c.label] for c in channels]) - _BRAIN_CENTRE_MNI
            directions = offsets / np.linalg.norm(offsets, axis=1, keepdims=True)
            found.append(Cortex(signals, directions, asleep=state in ("N2", "N3")))
    return found


def projected_cortex(
    rng: Rng, cortex: Sequence[Cortex], head: Head, samples: int, asleep: bool
) -> Floats:
    """Several patients' contacts at once, each seen through the head as a source where it lay."""
    fitting = [each for each in cortex if each.asleep == asleep] or cortex
    fields: list[Floats] = []
    sources, wanted = [], rng.integers(20, 45)
    while len(fields) < wanted:
        signals, directions, _ = one_of(rng, fitting)
        rows = rng.permutation(len(signals))[:_MOST_OF_ONE_PATIENT]
        sources.append(signals[rows][:, folded_run(rng, signals.shape[1], samples)])
        for direction in directions[rows] * (rng.choice([-1, 1]), 1, 1):
            field = brain_field(rng, head, near(rng, np.maximum(direction, (-1, -1, -0.2)), 0.2))
            fields.append(field * rng.choice([-1, 1]) * log_uniform(rng, 0.6, 1.5))
    frequency = fft.rfftfreq(samples, 1 / RATE)
    gain = (((frequency + 2) / 10) ** rng.normal(0, 0.2)).astype(np.float32)
    mixed = np.array(fields, np.float32).T @ np.vstack(sources)
    data: Floats = fft.irfft(fft.rfft(mixed) * gain, samples)
    return data
