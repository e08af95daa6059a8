"""What differs between teaching the scalp network and the intracranial one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ied_viewer.detectors.auto.training.batches import Clip
from ied_viewer.detectors.auto.training.chance import Rng
from ied_viewer.detectors.auto.training.excerpts import Excerpt
from ied_viewer.detectors.auto.training.moments import Moment
from ied_viewer.detectors.auto.training.network import Network
from ied_viewer.detectors.base import MarkedRecording

DrawClips = Callable[[Rng, int], list[Clip]]


class Teaching(NamedTuple):
    """`cut` gives one excerpt for each moment. `rehearsal` takes excerpts that hold no marks, and
    draws the clips of the first training with those as their backgrounds.
    """

    network: Callable[[], Network]
    clip_seconds: float
    cut: Callable[[Rng, MarkedRecording, Iterable[Moment]], Iterator[Excerpt]]
    rehearsal: Callable[[Sequence[Excerpt]], DrawClips]
