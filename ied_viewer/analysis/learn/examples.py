"""What the decided marks have to teach."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.learn.signatures import UNNAMED, Describer, Signatures, aligned, likeness
from ied_viewer.progress import Progress
from ied_viewer.review import Mark, Status

_MOST_EXAMPLES = 250
_MOST_TEMPLATES = 16
_ONE_KIND_FROM = 0.3
_SHARE_OF_CLOSEST = 0.6
_SHARE_OF_LARGEST = 0.5
_RARELY = 0.95


@dataclass(frozen=True)
class Template:
    """The mean `wave` of `count` accepted marks of one kind, which peak `lag` after its centre.

    `chance` is the likeness to it that the background reaches now and then.
    """

    wave: Floats
    count: int
    chance: float
    lag: float
    channel: str
    channels: tuple[str, ...]


@dataclass(frozen=True)
class Examples:
    accepted: Signatures
    rejected: Signatures
    rejected_confidences: Floats
    templates: list[Template]


def gather_examples(describer: Describer, marks: Sequence[Mark], progress: Progress) -> Examples:
    accepted, rejected = (
        _varied([mark for mark in marks if mark.status is status])
        for status in (Status.ACCEPTED, Status.REJECTED)
    )
    good = describer.describe(accepted, progress.part(0, 0.5))
    bad = describer.describe(rejected, progress.part(0.5, 1))
    confidences = np.array([1.0 if m.confidence is None else m.confidence for m in rejected])
    return Examples(good, bad, confidences, _templates(describer, accepted, good))


def _varied(marks: list[Mark]) -> list[Mark]:
    """The channels take turns, so that a small focus is not lost among thousands of decisions."""
    marks = sorted(marks, key=lambda mark: mark.onset)
    by_channel: dict[str, list[Mark]] = {}
    for row in np.random.default_rng(0).permutation(len(marks)).tolist():
        by_channel.setdefault(marks[row].channel, []).append(marks[row])
    in_turn = chain.from_iterable(zip_longest(*by_channel.values()))
    return [mark for mark in in_turn if mark][:_MOST_EXAMPLES]


def _templates(describer: Describer, marks: list[Mark], described: Signatures) -> list[Template]:
    """The most typical mark gathers its kind, then the most typical of the rest, and so on."""
    alike = likeness(described.waves, described.waves)
    np.fill_diagonal(alike, 0)
    left = np.ones(len(marks), bool)
    templates: list[Template] = []
    while left.any() and len(templates) < _MOST_TEMPLATES:
        seed = int(np.where(left, np.square(alike) @ left, -1).argmax())
        kind = left & (alike[seed] >= max(_ONE_KIND_FROM, _SHARE_OF_CLOSEST * alike[seed].max()))
        kind[seed] = True
        left &= ~kind
        wave = aligned(described.waves[kind], described.waves[seed]).sum(axis=0)
        if not (length := np.linalg.norm(wave)):  # marks on flat signal
            continue
        wave /= length
        members = [marks[row] for row in np.flatnonzero(kind)]
        lag = np.median([mark.onset for mark in members] - described.centres[kind])
        named = Counter(mark.channel for mark in members if mark.channel).most_common(1)
        channel = named[0][0] if named else describer.largest_channel(described.centres[kind])
        involved = next((m.channels for m in members if m.channel == channel), ()) or (channel,)
        if _lies_under(describer, wave, involved):
            # Upside down, the EEG has the chance look-alikes but not the discharges.
            chance = np.quantile(likeness(-describer.background, wave[None]), _RARELY)
            templates.append(
                Template(wave, len(members), float(chance), float(lag), channel, involved)
            )
    return templates


def _lies_under(describer: Describer, wave: Floats, names: Sequence[str]) -> bool:
    """False where the marks have something else in common, such as a blink at the same time."""
    rows = [row for row in map(describer.row_of, names) if row != UNNAMED]
    sizes = np.linalg.norm(wave, axis=1)
    return not rows or bool(sizes[rows].max() >= _SHARE_OF_LARGEST * sizes.max())
