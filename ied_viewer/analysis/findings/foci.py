"""The accepted marks, grouped by where they arise."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.clusters import Cluster, Descriptions, cluster_marks, describe_marks
from ied_viewer.analysis.clusters import summarise as summarise_members
from ied_viewer.progress import Progress
from ied_viewer.recording import Channel, Recording
from ied_viewer.review import Mark

MOST_DRAWN = 6
_UNGROUPED = "Fitting no group"
_MOST_AVERAGED = 500


@dataclass(frozen=True, eq=False, kw_only=True)
class Average:
    """`mean` and `spread` of `count` marks, in microvolts over `channels` × `times`."""

    channels: tuple[Channel, ...]
    times: Floats
    mean: Floats
    spread: Floats
    voltages: Floats
    row: int
    count: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Focus:
    """`marks` are in time order. `amplitude` (µV) and `duration` (s) are medians.

    `number` is None for the marks that fit no group. `examples` say why each was chosen.
    `channels` says where each mark is largest.
    """

    number: int | None
    label: str
    marks: tuple[Mark, ...]
    examples: tuple[tuple[str, Mark], ...]
    channels: tuple[str, ...] = ()
    amplitude: float | None = None
    duration: float | None = None
    average: Average | None = None

    @property
    def title(self) -> str:
        return f"{self.number}. {self.label}" if self.number else self.label


def find_foci(recording: Recording, marks: Sequence[Mark], progress: Progress) -> list[Focus]:
    """Every mark is in exactly one. The largest comes first, and the ungrouped marks last."""
    if not marks:
        return []
    if not recording.eeg_channels():
        examples = (("the first", marks[0]),)
        return [Focus(number=None, label="Not localised", marks=tuple(marks), examples=examples)]
    clustering = cluster_marks(recording, marks, progress.part(0, 0.85))
    described, members_of = clustering.descriptions, clustering.foci()
    # Unlike shapes in one place could cancel out, so the commonest stands for the focus.
    commonest = {cluster.label: cluster for cluster in reversed(clustering.clusters)}
    labels = sorted(members_of, key=lambda k: (commonest[k].is_mixed, -len(members_of[k])))
    foci = []
    for index, label in enumerate(labels):
        members, cluster = sorted(members_of[label]), commonest[label]
        step = progress.part(0.85, 1).part(index / len(labels), (index + 1) / len(labels))
        is_drawn = index < MOST_DRAWN and not cluster.is_mixed
        largest = members[int(described.amplitudes[members].argmax())]
        chosen = {largest: "the largest"}
        if not cluster.is_mixed:
            typical = int(cluster.members[-1])
            others = {m: reason for m, reason in chosen.items() if m != typical}
            chosen = {typical: "the most typical", **others}
        foci.append(
            Focus(
                number=None if cluster.is_mixed else index + 1,
                label=_UNGROUPED if cluster.is_mixed else label,
                marks=tuple(marks[member] for member in members),
                examples=tuple((reason, marks[member]) for member, reason in chosen.items()),
                channels=tuple(described.channels[r].name for r in described.rows[members, 0]),
                amplitude=float(np.median(described.amplitudes[members])),
                duration=float(np.median(described.durations[members])),
                average=_average(recording, marks, described, cluster, step) if is_drawn else None,
            )
        )
    return foci


def _average(
    recording: Recording,
    marks: Sequence[Mark],
    described: Descriptions,
    cluster: Cluster,
    progress: Progress,
) -> Average:
    row = cluster.row
    # Of very many marks only the largest channels are kept, which would shrink the field.
    if len(cluster.members) > _MOST_AVERAGED or described.rows.shape[1] < len(described.channels):
        sample = np.sort(cluster.members)[:: -(-len(cluster.members) // _MOST_AVERAGED)]
        described = describe_marks(recording, [marks[member] for member in sample], progress)
        cluster = summarise_members(described, np.arange(len(sample)))
    return Average(
        channels=described.channels,
        times=described.times,
        mean=cluster.average,
        spread=cluster.spread,
        voltages=cluster.voltages,
        row=row,
        count=len(cluster.members),
    )
