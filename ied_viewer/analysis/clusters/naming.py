"""The region of a field, in a neurologist's words."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.analysis.maps import contact_of
from ied_viewer.recording.channel import Channel, ChannelType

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
_BILATERAL_SHARE = 0.7


def region_of(channels: Sequence[Channel], field: Floats, row: int) -> str:
    """Such as "Left temporal" or "Shaft LA", for a `field` that is largest at `row`."""
    channel = channels[row]
    if channel.type is ChannelType.INTRACRANIAL:
        return (
            f"Shaft {contact_of(channel)[0]}" if channel.contact or "-" in channel.name else "Depth"
        )
    if not channel.electrodes:
        return "Scalp"
    # In a bipolar chain the source lies under the electrode that the largest channels share.
    site = max(
        channel.electrodes,
        key=lambda s: sum(
            abs(v) for c, v in zip(channels, field, strict=True) if s in c.electrodes
        ),
    )
    lobe = _LOBE_OF.get(site) or _LOBE_OF[site.rstrip("z0123456789")]
    x = POSITIONS[site][0]
    if abs(x) < 1e-6:
        return f"Midline {lobe}"
    mirror = np.array([POSITIONS[name] for name in channel.electrodes]) * (-1, 1, 1)
    for other, value in zip(channels, field, strict=True):
        places = [POSITIONS[name] for name in other.electrodes]
        opposite = (
            other is not channel and len(places) == len(mirror) and np.allclose(places, mirror)
        )
        if opposite and value * field[row] >= _BILATERAL_SHARE * field[row] ** 2:
            return f"Bilateral {lobe}"
    return f"{'Left' if x < 0 else 'Right'} {lobe}"
