"""How far likeness to the decided marks moves a confidence."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.learn.examples import Examples
from ied_viewer.analysis.learn.signatures import Signatures, likeness

# Each pair is where a ramp starts, and where it counts fully.
_ALIKE = 0.3, 0.5
_AS_ALIKE_AS_PEERS = 0.65, 0.85
_CLOSER_THAN_ACCEPTED = 0.0, 0.1
_TIMES_LARGER = 2.2, 1.5
_FITS_TEMPLATE = 0.3, 0.8
_FITS_AS_WELL_AS_PEERS = 0.75, 1.0
_PEERS = 3
_FALL_PER_REJECTION = 0.35
_MOST_REJECTIONS = 10
_MOST_RISE = 8.0
_REJECTIONS_TO_HIDE = 3
_KEPT_MARGIN = 0.25
_SMALLEST_CHANGE = 0.1
_SUREST = 1e-4


@dataclass(frozen=True)
class Evidence:
    """For each mark: the `rise` in log-odds owed to its best `template`, how many `rejections`
    it resembles, counting fractions, and whether these suffice to take it out of view.
    """

    rise: Floats
    template: Ints
    rejections: Floats
    may_hide: Bools


def weigh(marks: Signatures, examples: Examples) -> Evidence:
    """A mark resembles an example only if it is about as like it as it is like its own peers.

    That keeps a focus that nobody has decided on apart from an artefact on the same electrode.
    """
    peers = _closest(likeness(marks.waves, marks.waves), _PEERS + 1)
    to_accepted = _closest(likeness(marks.waves, examples.accepted.waves), 1)
    to_rejected = likeness(marks.waves, examples.rejected.waves)
    votes = (
        _ramp(to_rejected, _ALIKE)
        * _ramp(to_rejected / peers[:, None], _AS_ALIKE_AS_PEERS)
        * _ramp(to_rejected - to_accepted[:, None], _CLOSER_THAN_ACCEPTED)
        # To reject the faint members of a focus says nothing against its clear ones.
        * _ramp(marks.sizes[:, None] / examples.rejected.sizes, _TIMES_LARGER)
    )
    rejections = votes.sum(axis=1)
    rises = np.zeros((len(marks), max(len(examples.templates), 1)))
    if examples.templates:
        fits = likeness(marks.waves, np.array([template.wave for template in examples.templates]))
        counts = np.array([template.count for template in examples.templates])
        rises = _ramp(fits, _FITS_TEMPLATE) * _ramp(fits / peers[:, None], _FITS_AS_WELL_AS_PEERS)
        rises *= _MOST_RISE * counts / (counts + 1)
    rise = rises.max(axis=1) * np.maximum(1 - 2 * rejections, 0)
    may_hide = np.count_nonzero(votes >= 0.5, axis=1) >= _REJECTIONS_TO_HIDE
    return Evidence(rise, rises.argmax(axis=1), rejections, may_hide)


def adjusted(confidences: Floats, evidence: Evidence, thresholds: tuple[float, ...]) -> Floats:
    """A mark stays above each of `thresholds` that it was above, unless `may_hide`."""
    fall = _FALL_PER_REJECTION * np.minimum(evidence.rejections, _MOST_REJECTIONS)
    odds = logit(np.clip(confidences, _SUREST, 1 - _SUREST))
    raised = np.maximum(expit(odds + evidence.rise), confidences)
    result = np.where(evidence.rise >= _SMALLEST_CHANGE, raised, confidences)
    result *= np.where(fall >= _SMALLEST_CHANGE / 2, np.exp(-fall), 1)
    for threshold in thresholds:
        floor = threshold + _KEPT_MARGIN * (confidences - threshold)
        kept = (confidences >= threshold) & ~evidence.may_hide
        result = np.where(kept, np.maximum(result, floor), result)
    return result


def _ramp(values: Floats, ends: tuple[float, float]) -> Floats:
    result: Floats = np.clip((values - ends[0]) / (ends[1] - ends[0]), 0, 1)
    return result


def _closest(alike: Floats, place: int) -> Floats:
    """Each row's likeness at that place from the top, or next to none if there are too few."""
    if alike.shape[1] < place:
        return np.full(len(alike), _SUREST)
    result: Floats = np.maximum(np.partition(alike, -place, axis=1)[:, -place], _SUREST)
    return result
