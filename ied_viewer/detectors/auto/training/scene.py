"""A stretch of EEG together with the right answer."""

from collections.abc import Sequence
from typing import NamedTuple

from ied_viewer.algorithms.arrays import Floats


class Planted(NamedTuple):
    """A discharge. `clear` is false for one too faint to count either way.

    `field` has a value a site, and the true peak may be `slack` seconds from `time`.
    """

    time: float
    clear: bool
    field: Floats
    slack: float = 0.0


class Scene(NamedTuple):
    """`channels` are as the detector would read them. Nothing is known of the `doubtful` times."""

    channels: Floats
    planted: Sequence[Planted]
    doubtful: Sequence[float] = ()
