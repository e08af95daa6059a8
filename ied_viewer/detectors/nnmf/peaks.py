"""The peaks of every basis's activation, from which marks follow without reading again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.nnmf.bases import Bases
from ied_viewer.review import Mark

LOWEST_SHARE = 0.6
_STEEPNESS = 3
_SAME_DISCHARGE_SECONDS = 0.15
_AFTER_WAVE_SECONDS = 0.3


@dataclass(frozen=True, eq=False)
class Peaks:
    """A row for each peak. `channel` indexes the model's channels; `involved` packs their bits."""

    times: Floats
    basis: Ints
    heights: Floats
    channel: Ints
    involved: NDArray[np.uint8]

    @staticmethod
    def join(parts: Sequence["Peaks"]) -> "Peaks":
        return Peaks(*map(np.concatenate, zip(*(vars(p).values() for p in parts), strict=True)))

    def take(self, rows: Ints) -> "Peaks":
        return Peaks(*(array[rows] for array in vars(self).values()))

    def marks(self, model: Model) -> list[Mark]:
        """The marks of the model that was scanned, or of any `revise_model` copy of it.

        Confidence is 1 / (1 + (threshold / height)³). Peaks under `Bases.floors` were not kept.
        """
        bases = Bases.of(model)
        ratios = self.heights / bases.thresholds[self.basis]
        rows = np.flatnonzero(bases.chosen[self.basis] & (ratios >= LOWEST_SHARE))
        rows = rows[np.argsort(self.times[rows], kind="stable")]
        rows = rows[_highest_nearby(self.times[rows], ratios[rows])]
        confidences = confidence_of(ratios[rows])

        @cache
        def names(packed: bytes) -> tuple[str, ...]:
            bits = np.unpackbits(np.frombuffer(packed, np.uint8))
            return tuple(bases.channels[row] for row in np.flatnonzero(bits))

        return [
            Mark(
                float(self.times[row]),
                channel=bases.channels[self.channel[row]],
                channels=names(self.involved[row].tobytes()),
                confidence=confidence,
                detector=model.detector,
            )
            for row, confidence in zip(rows.tolist(), confidences.tolist(), strict=True)
        ]


def confidence_of(ratios: Floats) -> Floats:
    """From heights in multiples of their thresholds."""
    return np.asarray(1 / (1 + np.maximum(ratios.astype(float), 1e-9) ** -_STEEPNESS))


def _highest_nearby(times: Floats, heights: Floats) -> Ints:
    """One discharge can raise several bases, and its slow wave a smaller second peak."""
    kept = np.ones(len(times), bool)
    for step in range(1, len(times)):
        apart = times[step:] - times[:-step]
        if apart.min() >= _AFTER_WAVE_SECONDS:
            break
        near = apart < _SAME_DISCHARGE_SECONDS
        kept[step:] &= (apart >= _AFTER_WAVE_SECONDS) | (heights[step:] > heights[:-step] / 2)
        later_wins = heights[step:] > heights[:-step]
        kept[:-step] &= ~(near & later_wins)
        kept[step:] &= ~(near & ~later_wins)
    return np.flatnonzero(kept)
