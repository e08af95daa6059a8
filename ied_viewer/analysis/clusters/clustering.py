"""Clusters of marks, and splitting and merging them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.clusters.descriptions import PEAK, Descriptions, describe_marks, unit
from ied_viewer.analysis.clusters.grouping import UNGROUPED, find_groups, halve
from ied_viewer.analysis.clusters.naming import region_of
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Recording
from ied_viewer.review import Mark

MIXED = "Mixed"
_MOST_AVERAGED = 2000
_AVERAGED_AT_ONCE = 100
_SIZE_TOLERANCE = np.log(6)


@dataclass(frozen=True, eq=False, kw_only=True)
class Cluster:
    """`members` index the described marks, least typical first; `typicality` runs from 0 to 1.

    `average` and `spread` (standard deviation) are microvolts over the descriptions' `channels`
    × `times`, and `voltages` is the average at the peak. `row` is that of `channel`. `criteria`
    is the share of members that meet each, or NaN; the other measures are medians.
    """

    region: str
    channel: str
    row: int
    members: Ints
    typicality: Floats
    average: Floats
    spread: Floats
    criteria: Floats
    amplitude: float
    duration: float
    background_ratio: float

    @property
    def is_mixed(self) -> bool:
        """Whether this holds the marks that fit no group, so that its average means little."""
        return self.region == MIXED

    @property
    def label(self) -> str:
        """The name without the count."""
        return self.region if self.is_mixed else f"{self.region}, {self.channel}"

    @property
    def name(self) -> str:
        return f"{self.label}, {len(self.members)}"

    @property
    def voltages(self) -> Floats:
        return self.average[:, PEAK]


@dataclass(frozen=True, eq=False)
class Clustering:
    """Every change returns a new one, and none reads the recording."""

    descriptions: Descriptions
    clusters: tuple[Cluster, ...]

    @staticmethod
    def of(descriptions: Descriptions, only: Iterable[int] | None = None) -> "Clustering":
        """Group all described marks, or `only` some. Largest first, and the mixed one last."""
        members = np.arange(len(descriptions)) if only is None else np.fromiter(only, int)
        if not len(members):
            return Clustering(descriptions, ())
        labels = find_groups(descriptions.features[members])
        clusters = [
            summarise(descriptions, members[labels == label], mixed=label == UNGROUPED)
            for label in np.unique(labels)
        ]
        clusters.sort(key=lambda cluster: (cluster.is_mixed, -len(cluster.members)))
        return Clustering(descriptions, tuple(clusters))

    def foci(self) -> dict[str, list[int]]:
        """The members under each label. Clusters that differ only in shape share one."""
        members: dict[str, list[int]] = {}
        for cluster in self.clusters:
            members.setdefault(cluster.label, []).extend(cluster.members.tolist())
        return members

    def split(self, index: int) -> "Clustering":
        """Put the cluster's two most different halves in its place, the larger first."""
        cluster = self.clusters[index]
        members = np.sort(cluster.members)
        if len(members) < 2:
            raise IedViewerError("A cluster of one mark cannot be split. Choose a larger one.")
        second = halve(self.descriptions.features[members])
        parts = sorted((members[~second], members[second]), key=len, reverse=True)
        clusters = list(self.clusters)
        at = clusters.index(cluster)
        clusters[at : at + 1] = [summarise(self.descriptions, part) for part in parts]
        return Clustering(self.descriptions, tuple(clusters))

    def merge(self, indices: Iterable[int]) -> "Clustering":
        """Put one cluster in the place of the first of these."""
        parts = [self.clusters[index] for index in sorted(set(indices))]
        if len(parts) < 2:
            raise IedViewerError("Merging needs two clusters or more. Select another.")
        joined = summarise(self.descriptions, np.concatenate([part.members for part in parts]))
        kept = (joined if c is parts[0] else c for c in self.clusters if c not in parts[1:])
        return Clustering(self.descriptions, tuple(kept))


def cluster_marks(
    recording: Recording, marks: Sequence[Mark], progress: Progress = SILENT
) -> Clustering:
    descriptions = describe_marks(recording, marks, progress.part(0, 0.97))
    progress(0.97, "Grouping")
    return Clustering.of(descriptions)


def summarise(descriptions: Descriptions, members: Ints, *, mixed: bool = False) -> Cluster:
    """The cluster of any marks, such as the accepted members of another. Give at least one."""
    members = np.sort(members)
    features = descriptions.features[members]
    centre = unit(features.sum(axis=0))
    sizes = np.log(descriptions.amplitudes[members])
    usual_size = np.exp(-np.square((sizes - np.median(sizes)) / _SIZE_TOLERANCE))
    typicality = np.clip(features @ centre, 0, 1) * usual_size
    order = np.argsort(typicality, kind="stable")
    average, spread = _moments(descriptions, members[:: -(-len(members) // _MOST_AVERAGED)])
    row = int(np.bincount(descriptions.rows[members, 0]).argmax())
    criteria = descriptions.criteria[members]
    judged = np.isfinite(criteria).sum(axis=0)
    return Cluster(
        region=MIXED if mixed else region_of(descriptions.channels, average[:, PEAK], row),
        channel=descriptions.channels[row].name,
        row=row,
        members=members[order],
        typicality=typicality[order],
        average=average,
        spread=spread,
        criteria=np.nansum(criteria, axis=0) / np.where(judged, judged, np.nan),
        amplitude=float(np.median(descriptions.amplitudes[members])),
        duration=float(np.median(descriptions.durations[members])),
        background_ratio=float(np.median(descriptions.background_ratios[members])),
    )


def _moments(descriptions: Descriptions, members: Ints) -> tuple[Floats, Floats]:
    total, squares = np.zeros((2, len(descriptions.channels), len(descriptions.times)))
    for first in range(0, len(members), _AVERAGED_AT_ONCE):
        waveforms = descriptions.waveforms(members[first : first + _AVERAGED_AT_ONCE])
        total += waveforms.sum(axis=0)
        squares += np.square(waveforms).sum(axis=0)
    mean = total / len(members)
    return mean, np.sqrt(np.maximum(squares / len(members) - mean**2, 0))
