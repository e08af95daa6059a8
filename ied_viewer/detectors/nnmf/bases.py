"""The fitted bases, and how a model stores them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.nnmf.settings import AUTOMATIC
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.recording import Recording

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


def adapt_model(model: Model, recording: Recording) -> tuple[Model, list[str]]:
    """A copy for a later recording, and the channels left out as missing or bad there.

    Contacts fail during a long stay, so a model may lose some, but not most of a chosen basis.
    """
    bases, usable = Bases.of(model), recording.eeg_channels()
    found = [recording.find_channel(name) for name in model.channels]
    kept = np.array([channel in usable for channel in found])
    lost = [name for name, present in zip(model.channels, kept, strict=True) if not present]
    power = np.square(bases.weights[:, bases.chosen])
    if kept.mean() < 0.5 or (power[kept].sum(axis=0) < power.sum(axis=0) / 2).any():
        raise IedViewerError(
            f"No channel {', '.join(lost[:8])}{' and more' if lost[8:] else ''} is usable in "
            f"{recording.name}, and the model needs them. Detect without the model."
        )
    arrays = model.arrays | {name: model.arrays[name][kept] for name in _ARRAYS[:2]}
    arrays["templates"] = bases.templates[:, kept]
    names = tuple(channel.name for channel in found if channel and channel in usable)
    return replace(model, channels=names, arrays=arrays), lost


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
    # The arrays now hold the choice; stored settings would overrule it on the next use.
    settings = {"bases": AUTOMATIC, "thresholds": AUTOMATIC}
    return replace(model, arrays=model.arrays | changed, parameters=model.parameters | settings)
