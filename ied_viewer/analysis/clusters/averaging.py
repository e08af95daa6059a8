"""Aligning marks to their focus, whichever phase each is on, and averaging them."""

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
_SEEDS, _ROUNDS = 8, 3
_SHIFTS = np.arange(-SLACK, SLACK + 1)
_NEARNESS = 1 - 0.3 * np.square(_SHIFTS / SLACK)
_TAPER = np.exp(-np.square((np.arange(SAMPLES) - PEAK) / RATE / 0.15))
_POSITIVE_WEIGHT = 0.7


@dataclass(frozen=True, eq=False, kw_only=True)
class Average:
    """`mean` and `spread` (standard deviation) of `count` marks: µV over channels × times.

    The largest peak is at time 0. A mark is aligned where its projection on `field` best matches
    `template`.
    """

    mean: Floats
    spread: Floats
    count: int
    field: Floats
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
        """Each channel's peak-to-peak height over the complex."""
        smooth = without_muscle(self.mean, RATE)[:, COMPLEX]
        result: Floats = np.ptp(head.against_quiet(smooth), axis=1)
        return result

    def strength(self, described: Descriptions, members: Ints, field: Floats) -> float:
        """The median size of this discharge in the members, as seen along a `field`."""
        courses = _along(described, members, field)
        return float(np.median(_matches(courses, self.template).max(axis=1)))

    def shifts(self, described: Descriptions, members: Ints) -> Ints:
        """Samples from each member's own peak to the one that matches the average's."""
        return _best_shifts(_courses(described, members, self.field), self.template)

    def matches(self, described: Descriptions, members: Ints) -> Floats:
        """How well each member fits once aligned, up to 1."""
        courses = _courses(described, members, self.field)
        result: Floats = _matches(courses, self.template).max(axis=1)
        return result

    def aligned(self, described: Descriptions, members: Ints) -> Floats:
        """Members × channels × times."""
        return _cut(described.waveforms(members), self.shifts(described, members))


def sample_of(members: Ints) -> Ints:
    return members[:: -(-len(members) // MOST_AVERAGED)]


def average_of(described: Descriptions, members: Ints) -> Average:
    """Of an even sample, if there are many."""
    members = sample_of(members)
    field = common_field(described.fields[members])
    courses = _courses(described, members, field)
    template = _template(courses)
    shifts = _best_shifts(courses, template)
    total, squares = np.zeros((2, len(described.channels), SAMPLES))
    for first in range(0, len(members), _AT_ONCE):
        part = np.s_[first : first + _AT_ONCE]
        waveforms = _cut(described.waveforms(members[part]), shifts[part])
        total += waveforms.sum(axis=0)
        squares += np.square(waveforms).sum(axis=0)
    mean = total / len(members)
    spread = np.sqrt(np.maximum(squares / len(members) - mean**2, 0))
    return Average(mean=mean, spread=spread, count=len(members), field=field, template=template)


def _courses(described: Descriptions, members: Ints, field: Floats) -> Floats:
    """Members × samples: the sharp part of each along the field, all of one size."""
    return unit(_along(described, members, field * np.abs(field)))


def _along(described: Descriptions, members: Ints, weights: Floats) -> Floats:
    scaled = weights[described.rows[members]] * described.scales[members]
    return without_slow_waves(np.einsum("mc,mcs->ms", scaled, described.codes[members]), RATE)


def _template(courses: Floats) -> Floats:
    """From the member that most others can match, since a plain mean could cancel out."""
    seeds = courses[:: -(-len(courses) // _SEEDS), SLACK:-SLACK]
    template: Floats = max(seeds, key=lambda seed: _matches(courses, seed).max(axis=1).sum())
    for _ in range(_ROUNDS):
        shifts = _best_shifts(courses, template)
        template = _cut(courses, shifts).mean(axis=0)
        near = template[PEAK - SLACK : PEAK + SLACK + 1]
        size = np.abs(near) * np.where(near > 0, _POSITIVE_WEIGHT, 1)
        shifts = np.clip(shifts + _SHIFTS[size.argmax()], -SLACK, SLACK)
        template = _cut(courses, shifts).mean(axis=0)
    return template


def _matches(courses: Floats, template: Floats) -> Floats:
    """Members × shifts."""
    padded = np.pad(unit(template * _TAPER), 2 * SLACK)
    shifted = sliding_window_view(padded, courses.shape[1])[::-1]
    result: Floats = courses @ np.ascontiguousarray(shifted.T) * _NEARNESS
    return result


def _best_shifts(courses: Floats, template: Floats) -> Ints:
    result: Ints = _SHIFTS[_matches(courses, template).argmax(axis=1)]
    return result


def _cut(waveforms: Floats, shifts: Ints) -> Floats:
    windows = sliding_window_view(waveforms, SAMPLES, axis=-1)
    result: Floats = windows[np.arange(len(shifts)), ..., shifts + SLACK, :]
    return result
