"""Proposing foci: groups of like marks are joined where one source can explain them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.clusters.averaging import COMPLEX, Average, average_of
from ied_viewer.analysis.clusters.descriptions import SLACK, Descriptions
from ied_viewer.analysis.clusters.fields import (
    NEAR_SOURCE,
    SAME_FIELD,
    SAME_SOURCE,
    common_field,
    features_of,
    likeness,
    nearest,
)
from ied_viewer.analysis.clusters.grouping import UNGROUPED, find_groups
from ied_viewer.analysis.clusters.naming import is_bilateral
from ied_viewer.analysis.criteria import EPILEPTIFORM
from ied_viewer.analysis.head import LATERAL
from ied_viewer.analysis.rhythm import distinct, trains, within
from ied_viewer.analysis.signals import unit, without_muscle
from ied_viewer.analysis.transients import RATE

_OTHER_SOURCE = 0.3
_CARRIED_SHARE, _MUTUAL_SHARE = 0.6, 0.4
_SYMMETRIC = 0.2
_ONE_SIDED, _LEAST_SHARE_OF_A_SIDE = 0.5, 0.15
_MINOR_SHARE = 0.2
_FEWEST, _FEWEST_BESIDE = 3, 5
_LEAST_SHARE_BESIDE = 0.05
_UNLIKE_SHAPES = 0.95
_MOST_COMPARED = 60


@dataclass(frozen=True, eq=False)
class Source:
    """Marks that are taken to have one generator. `parts` are the fields of its phases."""

    described: Descriptions
    members: Ints
    parts: Floats

    @classmethod
    def of(cls, described: Descriptions, members: Ints) -> "Source":
        return cls(described, members, common_field(described.fields[members])[None])

    def __len__(self) -> int:
        return len(self.members)

    @cached_property
    def field(self) -> Floats:
        return common_field(self.described.fields[self.members])

    @cached_property
    def lean(self) -> float:
        return float(self.described.head.lean(self.field))

    @cached_property
    def side(self) -> int:
        head, fields = self.described.head, self.described.fields[self.members]
        return head.side(self.field, fields, self.average.sizes(head))

    @property
    def hemisphere(self) -> float:
        """Where it is largest, however unsure its side."""
        return float(self.described.head.hemisphere(self.field))

    @cached_property
    def is_bilateral(self) -> bool:
        head, top = self.described.head, int(self.field.argmax())
        if self.side or not head.placed[top]:
            return False
        is_even = head.sides[top] != 0 and head.is_even(self.average.sizes(head))
        return bool(is_even) or is_bilateral(head, self.field, top)

    @cached_property
    def shape(self) -> Floats:
        return unit(self.described.shapes[self.members].sum(axis=0))

    @cached_property
    def is_epileptiform(self) -> bool:
        met = np.nansum(self.described.criteria[self.members], axis=1)
        return bool(np.mean(met >= EPILEPTIFORM) >= 0.5)

    @property
    def sample(self) -> Ints:
        return self.members[:: -(-len(self) // _MOST_COMPARED)]

    @cached_property
    def average(self) -> Average:
        return average_of(self.described, self.sample)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether each complex is about as large on both sides, whatever its sharpest phase."""
        waveforms = self.described.waveforms(self.sample)[..., SLACK:][..., COMPLEX]
        head = self.described.head
        sizes = [
            np.ptp(head.against_quiet(each), axis=1) for each in without_muscle(waveforms, RATE)
        ]
        is_even = np.median(np.abs(head.balance(np.array(sizes)))) < _SYMMETRIC * head.contrast(
            self.field
        )
        return bool(is_even and len(head.left) and not self.side)

    @property
    def is_two_sided(self) -> bool:
        """Whether it has plainly left and plainly right discharges, as after a reader's merge."""
        leans = self.described.head.lean(self.described.fields[self.members])
        fewer = min(np.mean(leans >= _ONE_SIDED), np.mean(leans <= -_ONE_SIDED))
        return bool(fewer >= _LEAST_SHARE_OF_A_SIDE) and not self.is_symmetric

    def share_in(self, other: "Source") -> float:
        """How much of this discharge comes with the other's marks, beyond their own field."""
        own = self.average.field
        apart = own - other.field * (own @ other.field)
        here, there = (
            self.average.strength(self.described, s.sample, apart) for s in (self, other)
        )
        return there / here if here > 0 else 0.0


def like_groups(described: Descriptions, members: Ints) -> list[Source]:
    """By field and shape, so one focus may come to several."""
    labels = find_groups(features_of(described, members)) if len(members) else members
    return [Source.of(described, members[labels == k]) for k in np.unique(labels) if k != UNGROUPED]


def propose(described: Descriptions, members: Ints, *, accepted: bool) -> list[Source]:
    """Largest first. Members that fit none are in none.

    Until marks are accepted, a mimic must stay apart from the discharges that share its place.
    """
    sources = _joined(like_groups(described, members), accepted)
    sources = _joined_by_rhythm(sources, members)
    if accepted and sources:
        sources = _joined(_completed(_supported(sources), members), accepted)
    return sources


def kinship(larger: Source, smaller: Source, *, accepted: bool) -> float:
    """Above 0 where the two are one focus, and more the more alike they are."""
    is_minor = len(smaller) < max(_MINOR_SHARE * len(larger), _FEWEST_BESIDE)
    is_mimic = not (larger.is_epileptiform and smaller.is_epileptiform)
    if larger.side * smaller.side < 0:
        return 0.0
    if not accepted and is_mimic and larger.shape @ smaller.shape < _UNLIKE_SHAPES:
        return 0.0
    alike, least = float(likeness(larger.field, smaller.field)), SAME_SOURCE
    if is_minor and accepted:
        least = NEAR_SOURCE
    elif larger.side != smaller.side and abs(larger.lean - smaller.lean) >= LATERAL:
        least = least if larger.hemisphere * smaller.hemisphere > 0 else SAME_FIELD
    if larger.side * smaller.hemisphere < 0 or smaller.side * larger.hemisphere < 0:
        least = SAME_FIELD
    if alike > least:
        return 1 + alike - least
    if accepted and larger.is_bilateral and smaller.is_bilateral:
        return 1.0
    if not accepted and is_mimic:
        return 0.0
    # Another phase of the complex, or a blink or alpha beside it, can take over a mark's field.
    if len(smaller) < _FEWEST or larger.hemisphere * smaller.hemisphere < 0:
        return 0.0
    carried = larger.share_in(smaller)
    excess = carried - _CARRIED_SHARE
    if accepted and larger.side * smaller.side > 0:
        excess = max(excess, min(carried, smaller.share_in(larger)) - _MUTUAL_SHARE)
    return min(max(excess, 0.0), 1.0)


def _union(sources: Sequence[Source]) -> Source:
    members = np.unique(np.concatenate([source.members for source in sources]))
    return Source(sources[0].described, members, np.concatenate([s.parts for s in sources]))


def _joined(sources: list[Source], accepted: bool) -> list[Source]:
    known: dict[tuple[Source, Source], float] = {}
    while True:
        sources = sorted(sources, key=len, reverse=True)
        known = {
            pair: known[pair] if pair in known else kinship(*pair, accepted=accepted)
            for pair in combinations(sources, 2)
        }
        if not any(known.values()):
            return sources
        pair = max(known, key=known.__getitem__)
        sources = [_union(pair), *(source for source in sources if source not in pair)]


def _joined_by_rhythm(sources: list[Source], members: Ints) -> list[Source]:
    """Independent foci cannot take turns in one regular train.

    The sharpest phase of a generalised one sways from side to side. Otherwise a plain side
    keeps a group out.
    """
    if not sources or not (described := sources[0].described).head.placed.any():
        return sources
    regular = trains(distinct(described.peaks[members]))
    beats = members[within(described.peaks[members], regular)]
    if len(beats) and (train := Source.of(described, beats)).is_symmetric:
        swaying = [s for s in sources if np.isin(s.members, beats).mean() >= 0.7]
        sources = [source for source in sources if source not in swaying]
        taken = np.concatenate([beats[:0], *(source.members for source in sources)])
        whole = _union([Source(described, np.setdiff1d(beats, taken), train.parts), *swaying])
        return sorted(filter(len, [whole, *sources]), key=len, reverse=True)
    inside = [s for s in sources if within(described.peaks[s.members], regular).mean() >= 0.7]
    if not inside:
        return sources
    first, *others = inside
    together = [first]
    for source in others:
        is_opposite = any(source.side * other.side < 0 for other in together)
        if not is_opposite and _take_turns(_union(together), source):
            together.append(source)
    rest = [source for source in sources if source not in together]
    return sorted([_union(together), *rest], key=len, reverse=True)


def _take_turns(first: Source, second: Source) -> bool:
    """Whether the second's marks mostly lie one to three beats from one of the first's."""
    own, theirs = (np.sort(s.described.peaks[s.members]) for s in (first, second))
    after = np.searchsorted(own, theirs).clip(0, len(own) - 1)
    apart = np.minimum(np.abs(own[after] - theirs), np.abs(own[(after - 1).clip(0)] - theirs))
    beat = np.median(np.diff(np.sort(np.concatenate([own, theirs]))))
    # An independent focus would often fall between the beats.
    return bool(np.mean(apart <= 3.5 * beat) >= 0.7 and np.mean(apart < 0.4 * beat) <= 0.3)


def is_supported(source: Source, others: Sequence[Source]) -> bool:
    """A further focus needs several marks, and more where it resembles one of the others."""
    largest = max(map(len, others))
    rivals = [other for other in others if source.side * other.side >= 0]
    least = min(_FEWEST, largest if rivals else largest / 3)
    if source.side and any(source.side == other.side for other in rivals):
        least = _FEWEST
    if any(o.is_bilateral or likeness(source.field, o.field) >= _OTHER_SOURCE for o in rivals):
        least = max(_FEWEST_BESIDE, _LEAST_SHARE_BESIDE * largest)
    # A blink or a pop beside a discharge takes over its field.
    is_masked = np.mean(source.described.artefacts[source.members] != "") >= 0.5
    return len(source) >= least and not (is_masked and len(source) < largest / 3)


def _supported(sources: Sequence[Source]) -> list[Source]:
    kept = [sources[0]]
    for source in sources[1:]:
        if is_supported(source, kept):
            kept.append(source)
    return kept


def _completed(sources: Sequence[Source], members: Ints) -> list[Source]:
    """The marks that are left join the likest source."""
    described = sources[0].described
    left = np.setdiff1d(members, np.concatenate([source.members for source in sources]))
    labels = nearest(
        described.head, described.fields[left], [s.parts for s in sources], NEAR_SOURCE
    )
    return [
        Source(described, np.union1d(source.members, left[labels == label]), source.parts)
        for label, source in enumerate(sources)
    ]
