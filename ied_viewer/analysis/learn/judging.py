"""How far likeness to the decided marks moves a confidence."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.learn.examples import Examples, Template
from ied_viewer.analysis.learn.signatures import UNNAMED, Signatures, likeness

# Each pair is where a ramp starts, and where it counts fully.
_ALIKE = 0.3, 0.5
_AS_ALIKE_AS_PEERS = 0.65, 0.85
_CLOSER_THAN_ACCEPTED = 0.0, 0.1
_TIMES_LARGER = 2.2, 1.5
_SHARE_AT_ITS_CHANNEL = 0.2, 0.5
_FITS_TEMPLATE = 0.12, 0.75  # of the way from chance to a perfect fit
_FITS_AS_WELL_AS_PEERS = 0.75, 1.0
_SHARE_OF_FIELD = 0.25, 0.65

_HAS_A_FIELD = 0.1
_PEERS = 3
_FALL_PER_REJECTION = 0.35
_MOST_REJECTIONS = 10
_MOST_RISE = 5.0
_FOUND_CONFIDENCE = (0.4, 0.5, 0.6, 1.0), (0.02, 0.1, 0.5, 0.6)  # by support
_OVERRULING_CONFIDENCE = (0.5, 0.9, 1.0), (0.02, 0.029, 0.6)
_REJECTIONS_TO_HIDE = 3
_SURER_THAN_REJECTED = 0.7
_KEPT_MARGIN = 0.25
_NEGLIGIBLE = 0.05
_SUREST = 1e-4


@dataclass(frozen=True)
class Evidence:
    """For each mark: the `support`, from 0 to 1, of its best `template`, how many `rejections`
    it resembles, counting fractions, and the confidence up to which these may take it out of view.
    """

    support: Floats
    template: Ints
    rejections: Floats
    hides_up_to: Floats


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
        * _at_its_channel(marks, examples.rejected)
        * _on_its_shaft(marks, examples.rejected)
    )
    rejections = votes.sum(axis=1)
    supports = np.zeros((len(marks), max(len(examples.templates), 1)))
    for column, template in enumerate(examples.templates):
        supports[:, column] = _support(marks, template, peers)
    support = supports.max(axis=1) * np.maximum(1 - 2 * rejections, 0)
    clear = votes >= 0.5
    surest = (clear * examples.rejected_confidences).max(axis=1, initial=0)
    enough = clear.sum(axis=1) >= _REJECTIONS_TO_HIDE
    hides_up_to = np.where(enough, expit(logit(surest) + _SURER_THAN_REJECTED), 0)
    return Evidence(support, supports.argmax(axis=1), rejections, hides_up_to)


def _at_its_channel(marks: Signatures, rejected: Signatures) -> Floats:
    """A discharge that falls on a blink looks like a blink, but its mark names another channel."""
    sizes = np.linalg.norm(rejected.waves, axis=2)
    shares = sizes / (sizes.max(axis=1, keepdims=True) + _SUREST)
    same = (marks.rows[:, None] == rejected.rows) | (marks.rows[:, None] == UNNAMED)
    return np.where(same, 1, _ramp(shares.T[marks.rows], _SHARE_AT_ITS_CHANNEL))


def _on_its_shaft(marks: Signatures, rejected: Signatures) -> Bools:
    """Two marks at one moment have the same signal, yet one may be a focus and the other not."""
    own, other = marks.shafts[:, None], rejected.shafts
    return np.asarray((own == other) | (own == UNNAMED) | (other == UNNAMED))


def _support(marks: Signatures, template: Template, peers: Floats) -> Floats:
    fit = likeness(marks.waves, template.wave[None])[:, 0]
    support = _ramp((fit - template.chance) / (1 + _SUREST - template.chance), _FITS_TEMPLATE)
    support *= _ramp(fit / peers, _FITS_AS_WELL_AS_PEERS) * template.count / (template.count + 1)
    # An electrode's pop can fit a discharge's largest channel, but it lacks the field.
    field = template.wave.copy()
    field[np.linalg.norm(field, axis=1).argmax()] = 0
    if (share := np.square(field).sum()) >= _HAS_A_FIELD:
        in_field = likeness(marks.waves, field[None])[:, 0]
        support *= _ramp(in_field / (share * fit + _SUREST), _SHARE_OF_FIELD)
    return support


def raised(confidences: Floats, evidence: Evidence) -> Floats:
    odds = logit(np.clip(confidences, _SUREST, 1 - _SUREST)) + _MOST_RISE * evidence.support
    higher = np.max([expit(odds), unmarked(evidence), confidences], axis=0)
    return np.where(evidence.support >= _NEGLIGIBLE, higher, confidences)


def unmarked(evidence: Evidence) -> Floats:
    """The confidence of what the detector passed over, or 0. It stays below the surer marks."""
    result: Floats = np.interp(evidence.support, *_FOUND_CONFIDENCE, left=0)
    return result


def overruling(evidence: Evidence) -> Floats:
    """The confidence of what auto saw and dismissed, or 0. Only a near copy outranks its marks."""
    result: Floats = np.interp(evidence.support, *_OVERRULING_CONFIDENCE, left=0)
    return result


def lowered(confidences: Floats, evidence: Evidence, thresholds: tuple[float, ...]) -> Floats:
    """A mark stays above each of `thresholds` that it was above, unless it may be hidden."""
    fall = _FALL_PER_REJECTION * np.minimum(evidence.rejections, _MOST_REJECTIONS)
    result = np.where(fall >= _NEGLIGIBLE, confidences * np.exp(-fall), confidences)
    for threshold in thresholds:
        floor = np.minimum(threshold + _KEPT_MARGIN * (confidences - threshold), confidences)
        kept = (confidences >= threshold) & (confidences > evidence.hides_up_to)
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
