"""One channel of a recording."""

import re
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import POSITIONS, modern_name, positions_of

Point = tuple[float, float, float]

_CONTACT = re.compile(r"(.*?[^\d\s_-])[\s_-]*(\d+)")


class ChannelType(StrEnum):
    """What a channel records."""

    SCALP = "scalp"
    INTRACRANIAL = "intracranial"
    ECG = "ecg"
    OTHER = "other"


def channel_key(name: str) -> str:
    """Equal for two names of one channel, such as `t3` and `T7`."""
    return "-".join(modern_name(part.strip()) for part in name.upper().split("-"))


@dataclass(frozen=True, kw_only=True)
class Channel:
    """`name` is normalised and unique; `label` is as stored, and `unit` is that of the file.

    `guessed` says that it may as well be scalp as intracranial. `position` is where a cap puts it
    on the unit sphere. `site` is the 10-10 site that it then stands for: "" for none, and None
    where its name decides. `first_name` is what the first release called it.
    """

    name: str
    label: str
    type: ChannelType
    rate: float
    unit: str = "uV"
    inverted: bool = False
    bad: bool = False
    estimated: bool = False
    guessed: bool = False
    position: Point | None = None
    site: str | None = None
    first_name: str = field(default="", compare=False)

    @property
    def is_eeg(self) -> bool:
        return self.type in (ChannelType.SCALP, ChannelType.INTRACRANIAL)

    @property
    def electrodes(self) -> tuple[str, ...]:
        """10-10 sites by modern name: one, two for a bipolar channel, or none if unknown."""
        named = self.name if self.site is None else self.site
        sites = tuple(modern_name(part) for part in named.split("-"))
        known = self.type is ChannelType.SCALP and all(site in POSITIONS for site in sites)
        return sites if known else ()

    @property
    def place(self) -> Floats | None:
        """Where it is on the scalp, if known. A bipolar channel is midway between its sites."""
        if self.position and self.type is ChannelType.SCALP:
            return np.array(self.position)
        return positions_of(self.electrodes).mean(axis=0) if self.electrodes else None

    @property
    def contact(self) -> tuple[str, int] | None:
        """The shaft and contact number of a referential intracranial channel."""
        match = _CONTACT.fullmatch(self.name)
        if self.type is not ChannelType.INTRACRANIAL or not match or re.search(r"\d-", self.name):
            return None
        return match[1], int(match[2])
