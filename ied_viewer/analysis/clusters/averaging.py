"""Aligning marks to their focus, whichever phase each is on, and averaging them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.clusters.descriptions import PEAK, SAMPLES, SLACK, Descriptions
from ied_viewer.analysis.clusters.fields import common_field
from ied_viewer.analysis.head import Head
from ied_viewer.analysis.signals import unit, without_muscle, without_slow_waves
from ied_viewer.analysis.transients import RATE

MOST_AVERAGED = 500
COMPLEX = np.s_[PEAK - 20 : PEAK + 40]
_AT_ONCE = 100
_BESIDE, _ABOVE = (70, -80), 1.3
_FEWEST_FOR_A_COMPLEX = 4
_SEEDS, _ROUNDS, _COMPONENTS = 8, 3, 3
_SHIFTS = np.arange(-SLACK, SLACK + 1)
_NEARNESS = 1 - 0.3 * np.square(_SHIFTS / SLACK)
_TAPER = np.exp(-np.square((np.arange(SAMPLES) - PEAK) / RATE / 0.15))
_POSITIVE_WEIGHT = 0.7


@dataclass(frozen=True, eq=False, kw_only=True)
class Average:
    """`mean` and `spread` (standard deviation) of `count` marks: µV over channels × times.

    The largest peak is at time 0. A mark is aligned where its projections on `basis`, the main
    fields of the complex, best match `template`. `field` is the one that the marks share.
    """

    mean: Floats
    spread: Floats
    count: int
    field: Floats
    basis: Floats
    template: Floats

    @property
    def voltages(self) -> Floats:
        return self.mean[:, PEAK]

    @property
    def heights(self) -> Floats:
        """The peak above the signal 50 ms to either side, which leaves out slow waves."""
        result: Floats = self.voltages - self.mean[:, [PEAK - 10, PEAK + 10]].mean(axis=1)
        return result

    def sizes(self, head: Head) -> Floats:
        """Each channel's peak-to-peak height over the complex.

        In a few marks that is mostly background, so their sharp part has to do.
        """
        if self.count < _FEWEST_FOR_A_COMPLEX:
            return np.abs(self.field)
        smooth = without_muscle(self.mean, RATE)[:, COMPLEX]
        result: Floats = np.ptp(head.against_quiet(smooth), axis=1)
        return result

    def strength(self, described: Descriptions, members: Ints, field: Floats) -> float:
        """The median size of this discharge in the members, as seen along a `field`.

        What fits as well before or after the marks is background, and is taken off.
        """
        own = field[None] @ without_slow_waves(self.mean, RATE)
        courses = _along(described, members, field[None])
        at_marks, *beside = (
            float(np.median(_matches(np.roll(courses, by, axis=2), own).max(axis=1)))
            for by in (0, *_BESIDE)
        )
        chance = min(beside)
        return math.sqrt(at_marks**2 - chance**2) if at_marks > _ABOVE * abs(chance) else 0.0

    def shifts(self, described: Descriptions, members: Ints) -> Ints:
        """Samples from each member's own peak to the one that matches the average's."""
        return _best_shifts(_courses(described, members, self.basis), self.template)

    def matches(self, described: Descriptions, members: Ints) -> Floats:
        """How well each member fits once aligned, up to 1."""
        courses = _courses(described, members, self.basis)
        result: Floats = _matches(courses, self.template).max(axis=1)
        return result

    def aligned(self, described: Descriptions, members: Ints) -> Floats:
        """Members × channels × times."""
        return _cut(described.waveforms(members), self.shifts(described, members))


def in_parts(members: Ints) -> list[Ints]:
    """Few enough for their waveforms to be in memory at once."""
    return np.array_split(members, -(-len(members) // MOST_AVERAGED))


def sample_of(members: Ints) -> Ints:
    return members[:: -(-len(members) // MOST_AVERAGED)]


def average_of(described: Descriptions, members: Ints) -> Average:
    """Of an even sample, if there are many."""
    members = sample_of(members)
    field = common_field(described.fields[members])
    # Left to itself, the alignment would lock onto alpha elsewhere on the head.
    weights = unit(np.abs(field) / _unrest(described, members))
    basis = (np.sign(field) * weights**2)[None]
    courses = _courses(described, members, basis)
    shifts = _best_shifts(courses, _seed(courses))
    for _ in range(_ROUNDS):
        sharp = without_slow_waves(_moments(described, members, shifts)[0], RATE)
        sharp = np.roll(sharp, -_offset_of_peak(described.head, sharp, weights), axis=1)
        main = np.linalg.svd(sharp * _TAPER * weights[:, None], full_matrices=False)[0]
        basis = main.T[:_COMPONENTS] * weights
        template = basis @ sharp
        shifts = _best_shifts(_courses(described, members, basis), template)
    mean, spread = _moments(described, members, shifts)
    return Average(
        mean=mean, spread=spread, count=len(members), field=field, basis=basis, template=template
    )


def _unrest(described: Descriptions, members: Ints) -> Floats:
    """Each channel's sharp activity before the marks, as a multiple of the usual and at least 1."""
    before = described.waveforms(members[:: -(-len(members) // _AT_ONCE)])[..., :PEAK]
    size = np.abs(without_slow_waves(before, RATE)).mean(axis=(0, 2))
    result: Floats = np.maximum(size / max(float(np.median(size)), 1e-6), 1)
    return result if described.is_complete else np.ones_like(result)


def _moments(described: Descriptions, members: Ints, shifts: Ints) -> tuple[Floats, Floats]:
    total, squares = np.zeros((2, len(described.channels), SAMPLES))
    for first in range(0, len(members), _AT_ONCE):
        part = np.s_[first : first + _AT_ONCE]
        waveforms = _cut(described.waveforms(members[part]), shifts[part])
        total += waveforms.sum(axis=0)
        squares += np.square(waveforms).sum(axis=0)
    mean = total / len(members)
    return mean, np.sqrt(np.maximum(squares / len(members) - mean**2, 0))


def _courses(described: Descriptions, members: Ints, basis: Floats) -> Floats:
    """As `_along`, with every member of one size."""
    courses = _along(described, members, basis)
    return unit(courses.reshape(len(members), -1)).reshape(courses.shape)


def _along(described: Descriptions, members: Ints, basis: Floats) -> Floats:
    """Members × fields × samples: the sharp part of each along each field."""
    weights = basis.T.astype(np.float32)[described.rows[members]]
    weights *= described.scales[members, :, None]
    return without_slow_waves(weights.swapaxes(1, 2) @ described.codes[members], RATE)


def _seed(courses: Floats) -> Floats:
    """The member that most others can match, since a plain mean could cancel out."""
    seeds = courses[:: -(-len(courses) // _SEEDS), :, SLACK:-SLACK]
    seed: Floats = max(seeds, key=lambda seed: _matches(courses, seed).max(axis=1).sum())
    return seed


def _offset_of_peak(head: Head, sharp: Floats, field: Floats) -> int:
    """Within the marks' field, since the background of a few marks does not average out."""
    near = head.against_quiet(sharp[:, PEAK - SLACK : PEAK + SLACK + 1])
    size = np.abs(near) * np.sqrt(np.abs(field))[:, None] * _NEARNESS
    size[head.referential] *= np.where(near[head.referential] > 0, _POSITIVE_WEIGHT, 1)
    return int(_SHIFTS[size.max(axis=0).argmax()])


def _matches(courses: Floats, template: Floats) -> Floats:
    """Members × shifts."""
    tapered = unit((template * _TAPER).ravel()).reshape(template.shape).astype(np.float32)
    padded = np.pad(tapered, ((0, 0), (2 * SLACK, 2 * SLACK)))
    shifted = sliding_window_view(padded, courses.shape[2], axis=1)[:, ::-1]
    result: Floats = np.tensordot(courses, shifted, ((1, 2), (0, 2))) * _NEARNESS
    return result


def _best_shifts(courses: Floats, template: Floats) -> Ints:
    result: Ints = _SHIFTS[_matches(courses, template).argmax(axis=1)]
    return result


def _cut(waveforms: Floats, shifts: Ints) -> Floats:
    windows = sliding_window_view(waveforms, SAMPLES, axis=-1)
    result: Floats = windows[np.arange(len(shifts)), ..., shifts + SLACK, :]
    return result
