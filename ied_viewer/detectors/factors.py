"""What of a model a person can look at: courses in time, and fields."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ied_viewer.algorithms.arrays import Arrays, Floats
from ied_viewer.detectors.model import Model
from ied_viewer.errors import IedViewerError

MOST_SHOWN = 12
# Their fields are those of the marks' foci, or of a Tucker mode: none belongs to one waveform.
_UNPAIRED = ("lpp-svm", "scfa", "cfa", "smlrat")


@dataclass(frozen=True)
class Factors:
    """`temporal` is `times` × factors and `spatial` is channels × factors; either may have no
    columns. `times` are seconds from the peak, and `hint` says how to read them."""

    times: Floats
    temporal: Floats
    spatial: Floats
    hint: str

    @classmethod
    def of(cls, model: Model) -> Self:
        rate, before = model.facts.get("rate", 1), model.facts.get("before", 0)
        return cls.of_arrays(model.detector, model.arrays, rate, before)

    @classmethod
    def of_arrays(cls, detector: str, arrays: Arrays, rate: float, before: int) -> Self:
        none = np.empty((0, 0))
        temporal, spatial = temporal_factors(arrays), arrays.get("spatial_factors", none)
        temporal = none if temporal is None else temporal
        if not temporal.size and not spatial.size:
            raise IedViewerError(f"This {detector} model has no factors to show.")
        if not temporal.size or not spatial.size:
            hint = f"Each factor's {'course in time' if temporal.size else 'field'}."
        elif detector in _UNPAIRED:
            hint = "Courses in time and fields, which do not come in pairs."
        else:
            hint = "Each factor's course in time and its field."
        hint += " Sign and scale are arbitrary."
        if detector == "lpp-svm" and "temporal_patterns" not in arrays:
            hint += " This older model holds only filters, which zigzag. Train it again."
        return cls((np.arange(len(temporal)) - before) / rate, temporal, spatial, hint)


def temporal_factors(arrays: Arrays) -> Floats | None:
    """Samples × factors. Where a method's factors are filters, it also keeps their patterns."""
    return arrays.get("temporal_patterns", arrays.get("temporal_factors"))
