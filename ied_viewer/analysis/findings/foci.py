"""What is said of each focus."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.clusters import Cluster, Clustering, Descriptions, describe_marks
from ied_viewer.analysis.clusters.averaging import average_of, in_parts, sample_of
from ied_viewer.analysis.clusters.clustering import are_findings
from ied_viewer.analysis.findings.patterns import Pattern, pattern_of
from ied_viewer.analysis.findings.states import State, by_state, sleep_stages
from ied_viewer.analysis.interictal import Interictal
from ied_viewer.analysis.transients import RATE
from ied_viewer.analysis.trend import per_minute
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Channel, Recording
from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import Curation

MOST_DRAWN = 6
UNGROUPED = "Fitting no focus"
_AROUND_THE_PEAK = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class Average:
    """`mean` and `spread` of `count` aligned marks, in microvolts over `channels` × `times`."""

    channels: tuple[Channel, ...]
    times: Floats
    mean: Floats
    spread: Floats
    voltages: Floats
    row: int
    count: int

    @property
    def amplitude(self) -> float:
        """Peak to peak, on the focus's channel."""
        return float(np.ptp(self.mean[self.row, np.abs(self.times) <= _AROUND_THE_PEAK]))


@dataclass(frozen=True, eq=False, kw_only=True)
class Focus:
    """`marks` are in time order. `amplitude` (µV) and `duration` (s) are medians.

    `number` is None for the marks that fit no focus, which have no side or pattern. `examples`
    say why each was chosen. `channels` says where each mark is largest.
    """

    number: int | None
    label: str
    marks: tuple[Mark, ...]
    per_minute: float
    states: dict[str, State]
    examples: tuple[tuple[str, Mark], ...]
    side: str | None = None
    region: str = ""
    channel: str = ""
    is_renamed: bool = False
    pattern: Pattern | None = None
    channels: tuple[str, ...] = ()
    amplitude: float | None = None
    duration: float | None = None
    average: Average | None = None

    @property
    def title(self) -> str:
        return f"{self.number}. {self.label}" if self.number else self.label


def foci_of(
    recording: Recording,
    marks: Sequence[Mark],
    described: Descriptions,
    curation: Curation,
    progress: Progress = SILENT,
) -> list[Focus]:
    """Of interictal `marks` in time order, all taken as accepted. Those in no focus come last."""
    accepted = [
        m if m.status is Status.ACCEPTED else replace(m, status=Status.ACCEPTED) for m in marks
    ]
    clustering = Clustering.of(described, accepted, curation)
    stages, interictal = sleep_stages(recording, curation.spans), Interictal(curation.spans)
    seconds = interictal.seconds(recording)
    count, foci = len(clustering.clusters), []
    for index, cluster in enumerate(clustering.clusters):
        members = np.sort(cluster.members)
        own = tuple(marks[member] for member in members)
        chosen = {int(members[described.amplitudes[members].argmax()]): "the largest"}
        is_focus = not cluster.is_mixed
        if is_focus:
            chosen.pop(typical := int(cluster.members[-1]), None)
            chosen = {typical: "the most typical", **chosen}
        step = progress.part(index / count, (index + 1) / count)
        is_drawn = is_focus and index < MOST_DRAWN
        foci.append(
            Focus(
                number=index + 1 if is_focus else None,
                label=cluster.label if is_focus else UNGROUPED,
                marks=own,
                per_minute=per_minute(len(own), seconds),
                states=by_state(recording, stages, own, interictal),
                examples=tuple((reason, marks[member]) for member, reason in chosen.items()),
                side=cluster.site.side if is_focus else None,
                region=cluster.site.region if is_focus else "",
                channel=cluster.channel if is_focus else "",
                is_renamed=bool(cluster.focus.name),
                pattern=_pattern(recording, own, described, cluster, seconds) if is_focus else None,
                channels=tuple(described.channels[r].name for r in described.rows[members, 0]),
                amplitude=cluster.amplitude,
                duration=cluster.duration,
                average=_average(recording, marks, described, cluster, step) if is_drawn else None,
            )
        )
    return foci


def foci_among(
    recording: Recording, marks: Sequence[Mark], described: Descriptions, curation: Curation
) -> list[Focus]:
    """Of the accepted interictal ones among `marks` in time order."""
    counted = np.flatnonzero(are_findings(marks, curation))
    own = [marks[at] for at in counted.tolist()]
    return foci_of(recording, own, described.select(counted), curation)


def unlocalised(recording: Recording, marks: Sequence[Mark], curation: Curation) -> Focus:
    """For a recording without a usable EEG channel."""
    interictal = Interictal(curation.spans)
    return Focus(
        number=None,
        label="Not localised",
        marks=tuple(marks),
        per_minute=per_minute(len(marks), interictal.seconds(recording)),
        states=by_state(recording, sleep_stages(recording, curation.spans), marks, interictal),
        examples=(("the first", marks[0]),),
    )


def _pattern(
    recording: Recording,
    marks: Sequence[Mark],
    described: Descriptions,
    cluster: Cluster,
    seconds: float,
) -> Pattern:
    members = np.sort(cluster.members)
    shifts = [cluster.average.shifts(described, part) for part in in_parts(members)]
    peaks = described.peaks[members] + np.concatenate(shifts) / RATE
    return pattern_of(recording, marks, peaks, cluster.channel, seconds)


def _average(
    recording: Recording,
    marks: Sequence[Mark],
    described: Descriptions,
    cluster: Cluster,
    progress: Progress,
) -> Average:
    average = cluster.average
    # Of very many marks only the largest channels are kept, which would shrink the field.
    if not described.is_complete:
        sample = [marks[member] for member in sample_of(np.sort(cluster.members))]
        average = average_of(describe_marks(recording, sample, progress), np.arange(len(sample)))
    return Average(
        channels=described.channels,
        times=described.times,
        mean=average.mean,
        spread=average.spread,
        voltages=average.voltages,
        row=cluster.site.row,
        count=average.count,
    )
