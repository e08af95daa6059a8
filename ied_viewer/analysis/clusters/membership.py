"""Which focus each mark is in: the reader's word first, then the accepted marks, then the rest.

So the foci of the accepted marks never depend on a candidate or on the slider.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Floats, Ints
from ied_viewer.analysis.clusters.descriptions import Descriptions
from ied_viewer.analysis.clusters.fields import NEAR_SOURCE, SAME_SOURCE, nearest
from ied_viewer.analysis.clusters.sources import Source, is_supported, kinship, propose
from ied_viewer.analysis.criteria import EPILEPTIFORM
from ied_viewer.analysis.signals import unit
from ied_viewer.recording.channel import channel_key
from ied_viewer.review.curation import Focus

UNASSIGNED = -1


@dataclass(eq=False)
class Group:
    """`parts` are the fields that new marks are compared with."""

    focus: Focus
    parts: Floats
    members: Ints


def sort_into_foci(
    described: Descriptions, accepted: Bools, assigned: Ints, foci: Mapping[int, Focus]
) -> list[Group]:
    """`assigned` is each mark's stored focus, or `UNASSIGNED`. No group is empty."""
    groups = [
        Group(focus, _stored_fields(described, focus), np.flatnonzero(assigned == key))
        for key, focus in sorted(foci.items())
    ]
    free = assigned == UNASSIGNED
    _place(described, np.flatnonzero(free & accepted), groups, accepted, accepted=True)
    _place(described, np.flatnonzero(free & ~accepted), groups, np.ones_like(free), accepted=False)
    return [group for group in groups if len(group.members)]


def _place(
    described: Descriptions, members: Ints, groups: list[Group], counted: Bools, *, accepted: bool
) -> None:
    """Add the members to `groups`, and groups for those of a new source."""
    hosts = list(groups)
    known = {
        host: Source(described, own, host.parts)
        for host in hosts
        if len(own := host.members[counted[host.members]])
    }
    established, left = list(known.values()), members
    for source in propose(described, members, accepted=accepted):
        if kin := [host for host in hosts if _is_kin(host, known.get(host), source, accepted)]:
            _join(described, source.members, kin, 0.0)
        elif not (accepted and known) or is_supported(source, established):
            groups.append(Group(Focus(), source.parts, source.members))
            established.append(source)
        else:
            continue
        left = np.setdiff1d(left, source.members)
    if not accepted:
        left = left[np.nansum(described.criteria[left], axis=1) >= EPILEPTIFORM]
    _join(described, left, groups, NEAR_SOURCE if accepted else SAME_SOURCE)


def _is_kin(host: Group, known: Source | None, source: Source, accepted: bool) -> bool:
    if known and known.side * source.side < 0 and host.focus.key is None:
        return False
    if known and kinship(*sorted((known, source), key=len, reverse=True), accepted=accepted):
        return True
    if known and not accepted and known.is_epileptiform and not source.is_epileptiform:
        return False
    described = source.described
    if (
        len(host.parts)
        and source.side
        and (described.head.lean(host.parts) * source.side < 0).all()
    ):
        return False
    return bool(nearest(described.head, source.field[None], [host.parts], SAME_SOURCE)[0] == 0)


def _join(described: Descriptions, members: Ints, hosts: list[Group], least: float) -> None:
    labels = nearest(described.head, described.fields[members], [h.parts for h in hosts], least)
    for label, host in enumerate(hosts):
        host.members = np.union1d(host.members, members[labels == label])


def _stored_fields(described: Descriptions, focus: Focus) -> Floats:
    """On today's channels, since some may have been marked bad or good since."""
    row_of = {channel_key(channel.name): row for row, channel in enumerate(described.channels)}
    fields = np.zeros((len(focus.fields), len(described.channels)), np.float32)
    for name, weights in zip(focus.channels, zip(*focus.fields, strict=True), strict=False):
        if (row := row_of.get(channel_key(name))) is not None:
            fields[:, row] = weights
    return unit(fields)
