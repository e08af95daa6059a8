"""The foci of some marks, each with its name, side and average."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.clusters.averaging import Average, average_of, in_parts
from ied_viewer.analysis.clusters.descriptions import Descriptions, describe_marks
from ied_viewer.analysis.clusters.fields import likeness
from ied_viewer.analysis.clusters.membership import UNASSIGNED, Group, sort_into_foci
from ied_viewer.analysis.clusters.naming import Site, site_of
from ied_viewer.analysis.clusters.sources import Source
from ied_viewer.analysis.criteria import EPILEPTIFORM, corrected
from ied_viewer.analysis.interictal import Interictal
from ied_viewer.analysis.rhythm import is_rhythmic
from ied_viewer.analysis.signals import unit
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import UNCURATED, Curation, Focus, place_of

MIXED = "Mixed"
FEWEST_FOR_A_PLACE = 3
_SIZE_TOLERANCE = np.log(6)
_ARTEFACT_WEIGHT = 0.7


@dataclass(frozen=True, eq=False, kw_only=True)
class Cluster:
    """A focus with its `members`, which index the described marks, least typical first.

    `label` is unique. It and `site` rest on the accepted members, if there are any. The average
    and the measures leave out the rejected ones, unless all are. `criteria` is the share that
    meet each, or NaN; the other measures are medians. `parts` is as in `membership.Group`.
    """

    focus: Focus
    parts: Floats
    label: str
    site: Site
    channel: str
    is_mixed: bool
    members: Ints
    typicality: Floats
    average: Average
    criteria: Floats
    amplitude: float
    duration: float
    background_ratio: float

    @property
    def name(self) -> str:
        return f"{self.label}, {len(self.members)}"


@dataclass(frozen=True, eq=False)
class Clustering:
    """The largest cluster comes first, and last the mixed one, of the marks that fit no focus."""

    descriptions: Descriptions
    clusters: tuple[Cluster, ...]

    @staticmethod
    def of(
        described: Descriptions, marks: Sequence[Mark], curation: Curation = UNCURATED
    ) -> "Clustering":
        """`marks` are the described ones as they now stand, in time order. Nothing is read.

        A mark in a seizure or an artefact has no more say than a candidate, as in the findings.
        """
        computed, described = described, with_ticks(described, marks, curation)
        accepted = are_findings(marks, curation)
        rejected = np.array([mark.status is Status.REJECTED for mark in marks], bool)
        assigned = np.array([curation.members.get(place_of(m), UNASSIGNED) for m in marks], int)
        groups = sort_into_foci(described, accepted, assigned, curation.foci)
        groups.sort(
            key=lambda g: (
                -accepted[g.members].sum(),
                g.members[accepted[g.members]][:1].tolist(),
                -len(g.members),
            )
        )
        clusters = _uniquely_labelled(
            [_summarise(described, g, accepted, rejected) for g in groups]
        )
        clusters.sort(key=lambda cluster: -len(cluster.members))
        loose = np.ones(len(marks), bool)
        for group in groups:
            loose[group.members] = False
        if loose.any():
            rest = Group(Focus(), described.fields[:0], np.flatnonzero(loose))
            mixed = _summarise(described, rest, accepted, rejected)
            clusters.append(replace(mixed, label=MIXED, is_mixed=True))
        return Clustering(computed, tuple(clusters))

    def foci(self) -> dict[str, list[int]]:
        """The members under each label."""
        return {cluster.label: cluster.members.tolist() for cluster in self.clusters}


def cluster_marks(
    recording: Recording,
    marks: Sequence[Mark],
    progress: Progress = SILENT,
    curation: Curation = UNCURATED,
) -> Clustering:
    descriptions = describe_marks(recording, marks, progress.part(0, 0.95))
    progress(0.95, "Grouping")
    return Clustering.of(descriptions, marks, curation)


def are_findings(marks: Sequence[Mark], curation: Curation) -> Bools:
    """Which marks are accepted and interictal."""
    accepted = np.array([mark.status is Status.ACCEPTED for mark in marks], bool)
    accepted &= Interictal(curation.spans).holds([mark.onset for mark in marks])
    return accepted


def with_ticks(described: Descriptions, marks: Sequence[Mark], curation: Curation) -> Descriptions:
    """With the reader's corrections to the criteria."""
    if not curation.ticks:
        return described
    criteria = described.criteria.copy()
    for index, mark in enumerate(marks):
        if ticks := curation.ticks.get(place_of(mark)):
            criteria[index] = corrected(criteria[index].tolist(), ticks)
    return replace(described, criteria=criteria)


def _summarise(described: Descriptions, group: Group, accepted: Bools, rejected: Bools) -> Cluster:
    members = group.members
    counted = members if rejected[members].all() else members[~rejected[members]]
    named = members[accepted[members]] if accepted[members].any() else counted
    average = average_of(described, counted)
    own = average if len(named) == len(counted) else average_of(described, named)
    rhythmic = is_rhythmic(described.peaks[named])
    site = site_of(described.head, own, described.fields[named], rhythmic=rhythmic)
    if group.focus.key and Source(described, named, group.parts).is_two_sided:
        site = Site(None, "Both sides", site.row)
    met = np.nansum(described.criteria[named], axis=1)
    if site.side and len(named) < FEWEST_FOR_A_PLACE and met.max() < EPILEPTIFORM:
        # What was measured may be an artefact or the background beside the discharge.
        site = Site(None, "Side unclear", site.row)
    channel = described.channels[site.row].name
    typicality = _typicality(described, members, counted, average)
    order = np.argsort(typicality, kind="stable")
    criteria = described.criteria[counted]
    judged = np.isfinite(criteria).sum(axis=0)
    return Cluster(
        focus=group.focus,
        parts=group.parts,
        label=group.focus.name or f"{site.region}, {channel}",
        site=site,
        channel=channel,
        is_mixed=False,
        members=members[order],
        typicality=typicality[order],
        average=average,
        criteria=np.nansum(criteria, axis=0) / np.where(judged, judged, np.nan),
        amplitude=float(np.median(described.amplitudes[counted])),
        duration=float(np.median(described.durations[counted])),
        background_ratio=float(np.median(described.background_ratios[counted])),
    )


def _typicality(described: Descriptions, members: Ints, counted: Ints, average: Average) -> Floats:
    """From 0 to 1: alike in field and in aligned shape, of the usual size, and no artefact."""
    sizes = np.log(described.amplitudes[members] / np.median(described.amplitudes[counted]))
    spikes = np.concatenate([average.matches(described, part) for part in in_parts(members)])
    complexes = described.shapes[members] @ unit(described.shapes[counted].sum(axis=0))
    shapes = (spikes + complexes).clip(0) / 2
    alike = (likeness(described.fields[members], average.field) + 2 * shapes) / 3
    alike *= np.where(described.artefacts[members] == "", 1, _ARTEFACT_WEIGHT)
    result: Floats = alike * np.exp(-np.square(sizes / _SIZE_TOLERANCE))
    return result


def _uniquely_labelled(clusters: list[Cluster]) -> list[Cluster]:
    """A name that the reader gave has the first claim."""
    seen: Counter[str] = Counter()
    labels = {}
    for cluster in sorted(clusters, key=lambda cluster: not cluster.focus.name):
        seen[label := cluster.label] += 1
        labels[cluster] = label if seen[label] == 1 else f"{label} ({seen[label]})"
    return [replace(cluster, label=labels[cluster]) for cluster in clusters]
