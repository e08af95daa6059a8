"""A simulated recording: what is in it, and its samples on demand."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ied_viewer.algorithms.arrays import Floats


@dataclass(frozen=True)
class Discharge:
    """`onset` is the peak on `channel`, where it is largest. `focus` counts from 0."""

    onset: float
    channel: str
    channels: tuple[str, ...]
    score: int
    focus: int


@dataclass(frozen=True)
class Artefact:
    """An artefact or a normal transient that could be taken for a discharge."""

    onset: float
    kind: str


class Layer(Protocol):
    """One ingredient of the signal."""

    def add_to(self, data: Floats, first: int) -> None:
        """Add to `data`, which starts at sample `first`, whatever window that is."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulation:
    """`notes` are a technician's, as (onset, text). They give no discharge away."""

    labels: tuple[str, ...]
    rate: float
    duration: float
    discharges: tuple[Discharge, ...]
    artefacts: tuple[Artefact, ...]
    notes: tuple[tuple[float, str], ...]
    layers: Sequence[Layer]

    def read(self, start: float, stop: float) -> Floats:
        """Float32 microvolts, channels × samples, of the part that lies in the recording."""
        first = round(max(start, 0) * self.rate)
        last = max(round(min(stop, self.duration) * self.rate), first)
        data = np.zeros((len(self.labels), last - first), np.float32)
        for layer in self.layers:
            layer.add_to(data, first)
        return data

    def data(self) -> Floats:
        """The whole recording at once."""
        return self.read(0, self.duration)
