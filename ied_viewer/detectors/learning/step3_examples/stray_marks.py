"""Accepted marks that would teach an artefact.

One discharge during a blink would otherwise teach that every blink is a discharge. Yet one
mark can also be the reviewer's only example of another focus, and that must be learnt.
"""

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.segment_features import unit
from ied_viewer.detectors.learning.settings import Shape
from ied_viewer.detectors.learning.step1_reading.signal import sharpness, sharpness_at
from ied_viewer.detectors.learning.step2_candidates.foci import focus_fields, spatial_filters
from ied_viewer.detectors.learning.step2_candidates.stages import within_reach
from ied_viewer.detectors.learning.step3_examples.lookalikes import Likeness
from ied_viewer.detectors.learning.step3_examples.segments import Examples

_RARE_SHARE = 0.15
_EXCESS = 5
_SAME_WAVE = 0.75
_SHOWN_SHARE = 0.6


def strays(discharges: Examples, unmarked: Examples, shape: Shape) -> Bools:
    """Marks where a known focus fires beneath another waveform, which is mostly left unmarked."""
    result = np.zeros(len(discharges), bool)
    for subject in np.intersect1d(discharges.subjects, unmarked.subjects):
        own = discharges.subjects == subject
        marked, others = discharges.segments[own], unmarked.segments[unmarked.subjects == subject]
        odd = _passed_over(marked, others, shape)
        if odd.any():
            wave = _wave_likeness(marked, ~odd, shape)
            beneath = _known_focus_fires(marked, ~odd, others, shape)
            result[own] = odd & beneath & (wave < _SAME_WAVE)
    return result


def _passed_over(marked: Floats, others: Floats, shape: Shape) -> Bools:
    likeness = Likeness(marked, shape)
    like_marked = np.maximum(likeness(marked).sum(axis=0), 1)
    like_others = likeness(others).sum(axis=0)
    ratio = like_others / like_marked
    rare = like_marked <= max(_RARE_SHARE * len(marked), 1)
    odd: Bools = rare & (like_others >= _EXCESS) & (ratio > _EXCESS * np.median(ratio) + 1)
    return odd


def _wave_likeness(marked: Floats, trusted: Bools, shape: Shape) -> Floats:
    """The cosine of each leading channel's waveform with the mean of the trusted ones."""
    fields = sharpness_at(marked, shape.before, shape.rate)
    leading = np.arange(len(marked)), np.abs(fields).argmax(axis=1)
    waves = unit(marked[leading]) * np.sign(fields[leading])[:, None]
    cosines: Floats = waves @ unit(waves[trusted].mean(axis=0))
    return cosines


def _known_focus_fires(marked: Floats, trusted: Bools, others: Floats, shape: Shape) -> Bools:
    foci = focus_fields(sharpness_at(marked[trusted], shape.before, shape.rate))
    traces = spatial_filters(foci.T, others).T @ marked[..., : 2 * shape.before]
    heights = within_reach(sharpness(traces, shape.rate), shape).max(axis=(1, 2))
    fires: Bools = heights > _SHOWN_SHARE * np.median(heights[trusted])
    return fires
