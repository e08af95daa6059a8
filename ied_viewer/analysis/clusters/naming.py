"""The side and region of a field, in a neurologist's words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import POSITIONS, side_of
from ied_viewer.analysis.clusters.averaging import Average
from ied_viewer.analysis.head import LATERAL, Head
from ied_viewer.analysis.maps import contact_of
from ied_viewer.analysis.signals import same_kind
from ied_viewer.recording.channel import Channel, ChannelType

LEFT, RIGHT, MIDLINE, GENERALISED = "left", "right", "midline", "generalised"
_LOBES = {
    "frontopolar": ("Fp", "N"),
    "frontal": ("AF", "F"),
    "frontocentral": ("FC",),
    "central": ("C",),
    "centroparietal": ("CP",),
    "parietal": ("P",),
    "occipital": ("PO", "O", "I"),
    "temporal": ("T", "A", "M"),
    "anterior temporal": ("FT", "Sp", "F7", "F8", "F9", "F10", "T1", "T2"),
    "posterior temporal": ("TP", "P7", "P8", "P9", "P10"),
}
_LOBE_OF = {site: lobe for lobe, sites in _LOBES.items() for site in sites}
_BILATERAL_SHARE = 0.6
_NEGATIVE_POLE_SHARE = 0.75


class Site(NamedTuple):
    """`side` is None where the channels cannot tell. `row` is the channel where it is largest."""

    side: str | None
    region: str
    row: int


def site_of(head: Head, average: Average, fields: Floats, *, rhythmic: bool) -> Site:
    """For marks with this `average` and these `fields`.

    As in the ACNS terms, a `rhythmic` pattern without a side is generalised however narrow it is.
    """
    field, sizes = average.field, average.sizes(head)
    peak = head.against_quiet(average.heights) * same_kind(
        head.channels, int(np.abs(field).argmax())
    )
    row = int(np.abs(peak).argmax())
    if row in head.referential and -peak.min() >= _NEGATIVE_POLE_SHARE * peak.max():
        row = int(peak.argmin())
    elif len(head.channels[row].electrodes) == 2:  # each phase peaks on another link of a chain
        row = int((np.abs(peak) * sizes**2).argmax())
    if not head.placed[row]:
        return Site(None, region_of(head.channels, peak, row), row)
    if head.sides[row] and row not in head.left and row not in head.right:
        return _site_without_twin(head, peak, row)
    if not len(head.left):
        return _sideless(head, peak, row)
    is_general = rhythmic or (is_bilateral(head, peak, row) and is_bilateral(head, field, row))
    if not (head.sides[row] or is_general):
        return Site(MIDLINE, f"Midline {_lobe(head.channels, peak, row)}".strip(), row)
    if not (side := head.side(field, fields, sizes)):
        is_link = len(head.channels[row].electrodes) == 2
        if is_link and not rhythmic and _lobe(head.channels, peak, row) == "occipital":
            return _sideless(head, peak, row)  # both sides' chains end there, and see either
        if head.is_occipital(row) and not rhythmic:
            return Site(None, "Bilateral occipital", row)
        if is_general and not head.may_hide_a_focus(sizes):
            return Site(GENERALISED, "Generalised", row)
        return _sideless(head, peak, row)
    if head.sides[row] == -side and not rhythmic:  # a dipole across the head: its negative end
        side = -side
    if head.sides[row] != side:
        row = int((np.abs(peak) * (head.sides == side)).argmax())
    word = LEFT if side < 0 else RIGHT
    return Site(word, f"{word.capitalize()} {_lobe(head.channels, peak, row)}".strip(), row)


def is_bilateral(head: Head, field: Floats, row: int) -> bool:
    """Whether a pair of twin channels both carry much of what `row` does."""
    values = field * np.sign(field[row]) if row in head.referential else np.abs(field)
    shared = np.minimum(values[head.left], values[head.right]).max(initial=0)
    return bool(shared >= _BILATERAL_SHARE * abs(field[row]) > 0)


def region_of(channels: Sequence[Channel], field: Floats, row: int) -> str:
    """Such as "Left temporal" or "Shaft LA": where the channel `row` of a `field` lies."""
    channel = channels[row]
    if channel.type is ChannelType.INTRACRANIAL:
        return (
            f"Shaft {contact_of(channel)[0]}" if channel.contact or "-" in channel.name else "Depth"
        )
    if not channel.electrodes:
        return "Scalp"
    x = POSITIONS[_site(channels, field, row)][0]
    side = "Midline" if abs(x) < 1e-6 else "Left" if x < 0 else "Right"
    return f"{side} {_lobe(channels, field, row)}"


def _site_without_twin(head: Head, peak: Floats, row: int) -> Site:
    """With nothing recorded on the other side, the discharge may be there too."""
    opposite = np.abs(peak[head.sides == -head.sides[row]])
    if len(opposite) >= 3 and opposite.max() < abs(peak[row]) * (1 - LATERAL) / (1 + LATERAL):
        side = LEFT if head.sides[row] < 0 else RIGHT
        return Site(side, region_of(head.channels, peak, row), row)
    return _sideless(head, peak, row)


def _sideless(head: Head, peak: Floats, row: int) -> Site:
    return Site(None, _lobe(head.channels, peak, row).capitalize() or "Scalp", row)


def _site(channels: Sequence[Channel], field: Floats, row: int) -> str:
    """A link is largest on a field's slope, so the chains are summed up to find its summit."""
    own = channels[row].electrodes
    if len(own) != 2:
        return own[0]
    rows = [at for at, channel in enumerate(channels) if len(channel.electrodes) == 2]
    links = [channels[at].electrodes for at in rows]
    sites = sorted({site for link in links for site in link})
    incidence = np.array([[(s == a) - (s == b) for s in sites] for a, b in links], float)
    voltages = np.linalg.lstsq(incidence, field[rows], rcond=None)[0]
    sides = {side_of(site) for site in own}
    if sides == {0}:  # too short a chain to have a level of its own
        return max(own, key=lambda s: np.abs(incidence[:, sites.index(s)]) @ np.abs(field[rows]))
    voltages -= np.median(voltages)
    heights = dict(zip(sites, np.maximum(-voltages, _NEGATIVE_POLE_SHARE * voltages), strict=True))
    near = {site for link in links if set(link) & set(own) for site in link}
    same_side = [s for s in sites if s in near and side_of(s) in sides]
    return max(same_side, key=heights.__getitem__)


def _lobe(channels: Sequence[Channel], field: Floats, row: int) -> str:
    if not channels[row].electrodes:
        return ""
    site = _site(channels, field, row)
    return _LOBE_OF.get(site) or _LOBE_OF[site.rstrip("z0123456789")]
