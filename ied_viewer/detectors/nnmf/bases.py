"""The fitted bases, and how a model stores them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.detectors.model import Model
from ied_viewer.errors import IedViewerError

_ARRAYS = ("weights", "spatial_factors", "templates", "thresholds", "floors", "chosen")


@dataclass(frozen=True, eq=False, kw_only=True)
class Bases:
    """Those that hold discharges come first.

    `weights` is W and `spatial_factors` the same in proportion to microvolts, both channels ×
    bases with columns peaking at 1. `templates` is bases × channels × samples, and zero where
    the waveform is not used. A scan keeps the peaks above `floors`. `verdicts` say in a few
    words why each basis was or was not chosen by the fit.
    """

    channels: tuple[str, ...]
    weights: Floats
    spatial_factors: Floats
    templates: Floats
    thresholds: Floats
    floors: Floats
    chosen: Bools
    verdicts: tuple[str, ...]
    relative: bool
    screen: bool

    @classmethod
    def of(cls, model: Model) -> Self:
        try:
            bases = cls(
                channels=model.channels,
                verdicts=tuple(model.facts["verdicts"]),
                relative=bool(model.parameters["relative"]),
                screen=bool(model.parameters["screen"]),
                **{name: model.arrays[name] for name in _ARRAYS},
            )
            if bases.weights.shape == (len(model.channels), len(bases.thresholds)):
                return bases
        except (KeyError, TypeError):
            pass
        raise IedViewerError(
            "This model holds no NNMF bases. Make one with `ied-viewer train --detector nnmf`."
        )

    def __len__(self) -> int:
        return len(self.thresholds)

    def to_model(self, detector: str, parameters: Mapping[str, object]) -> Model:
        return Model(
            detector=detector,
            parameters=dict(parameters),
            channels=self.channels,
            arrays={name: getattr(self, name) for name in _ARRAYS},
            facts={"verdicts": list(self.verdicts)},
        )

    def main_channels(self, basis: int) -> list[str]:
        """The channels with at least half the largest weight, largest first."""
        column = self.spatial_factors[:, basis]
        return [self.channels[row] for row in np.argsort(-column) if column[row] >= 0.5]


def revise_model(
    model: Model,
    *,
    chosen: Iterable[int] | None = None,
    thresholds: Mapping[int, float] | None = None,
) -> Model:
    """A copy with other chosen bases, or other thresholds for some. Bases count from 0."""
    bases = Bases.of(model)
    picked = np.flatnonzero(bases.chosen).tolist() if chosen is None else list(chosen)
    levels = bases.thresholds.copy()
    for index in (*picked, *(thresholds or {})):
        if not 0 <= index < len(bases):
            raise IedViewerError(
                f"There is no basis {index + 1}: the model has {len(bases)}. "
                "Give a lower number, or set the rank."
            )
    for index, value in (thresholds or {}).items():
        if not 0 < value < math.inf:
            raise IedViewerError(f"A threshold cannot be {value:g}. Give a number above 0.")
        levels[index] = value
    changed = {"chosen": np.isin(np.arange(len(bases)), picked), "thresholds": levels}
    return replace(model, arrays=model.arrays | changed)
