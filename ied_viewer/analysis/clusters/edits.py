"""The reader's changes to the foci, as arrangements for the review to store.

`keys` are the review's keys of the described marks. A focus is stored once it is changed.
"""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.analysis.clusters.clustering import MIXED, Cluster, Clustering
from ied_viewer.analysis.clusters.fields import common_field, features_of, likeness
from ied_viewer.analysis.clusters.grouping import halve
from ied_viewer.errors import IedViewerError
from ied_viewer.review.curation import LONGEST_NAME, Arrangement, Focus

_SAME_PART = 0.95


class Editor:
    def __init__(self, clustering: Clustering, keys: Ints) -> None:
        self._described, self._clusters = clustering.descriptions, clustering.clusters
        self._keys = keys

    def rename(self, cluster: Cluster, name: str) -> Arrangement:
        """An empty name brings back the automatic one."""
        name = " ".join(name.split())
        if len(name) > LONGEST_NAME:
            raise IedViewerError(f"A focus's name has at most {LONGEST_NAME} letters. Shorten it.")
        taken = [MIXED, *(other.label for other in self._clusters if other is not cluster)]
        if name.casefold() in map(str.casefold, taken):
            raise IedViewerError(f"The name {name} is taken. Choose another, or merge the two.")
        focus = cluster.focus._replace(name=name)
        return Arrangement([self._entry(focus, cluster.members, cluster.parts)])

    def split(self, cluster: Cluster) -> Arrangement:
        """Into its two most different halves. The larger keeps the name."""
        members = np.sort(cluster.members)
        if len(members) < 2:
            raise IedViewerError("A focus of one mark cannot be split. Choose a larger one.")
        second = halve(features_of(self._described, members))
        larger, smaller = sorted((members[~second], members[second]), key=len, reverse=True)
        return Arrangement([self._entry(cluster.focus, larger), self._entry(Focus(), smaller)])

    def merge(self, clusters: Sequence[Cluster]) -> Arrangement:
        """The first name that the reader gave among them stays."""
        if len(set(clusters)) < 2:
            raise IedViewerError("Merging needs two foci or more. Select another.")
        kept, *gone = sorted((c.focus for c in clusters), key=lambda f: (not f.name, not f.key))
        members = np.concatenate([cluster.members for cluster in clusters])
        parts = np.concatenate([cluster.parts for cluster in clusters])
        dissolved = [focus.key for focus in gone if focus.key]
        return Arrangement([self._entry(kept, members, parts)], dissolved=dissolved)

    def move(self, keys: Sequence[int], target: Cluster | None) -> Arrangement:
        """To a new focus if there is no `target`."""
        moved = np.flatnonzero(np.isin(self._keys, keys))
        left = self._without(moved, target)
        entry = self._entry(Focus(), moved)
        if target:
            entry = self._entry(target.focus, np.union1d(target.members, moved), target.parts)
        return left._replace(foci=[*left.foci, entry])

    def release(self, keys: Sequence[int]) -> Arrangement:
        """Put marks in no focus."""
        moved = np.flatnonzero(np.isin(self._keys, keys))
        return self._without(moved, None)._replace(loose=self._keys[moved].tolist())

    def _without(self, moved: Ints, spared: Cluster | None) -> Arrangement:
        """The foci that these marks leave are stored too, or the rest would follow them."""
        if not len(moved):
            raise IedViewerError("No grouped mark is selected. Select some in the gallery.")
        foci, dissolved = [], []
        for cluster in self._clusters:
            rest = np.setdiff1d(cluster.members, moved)
            if cluster is spared or cluster.is_mixed or len(rest) == len(cluster.members):
                continue
            if len(rest):
                foci.append(self._entry(cluster.focus, rest, cluster.parts))
            elif cluster.focus.key:
                dissolved.append(cluster.focus.key)
        return Arrangement(foci, dissolved=dissolved)

    def _entry(
        self, focus: Focus, members: Ints, parts: Floats | None = None
    ) -> tuple[Focus, list[int]]:
        if parts is None or not len(parts):
            parts = common_field(self._described.fields[members])[None]
        is_repeat = np.tril(likeness(parts, parts) > _SAME_PART, -1).any(axis=1)
        fields = tuple(map(tuple, parts[~is_repeat].astype(float).round(3).tolist()))
        channels = tuple(channel.name for channel in self._described.channels)
        return focus._replace(channels=channels, fields=fields), self._keys[members].tolist()
