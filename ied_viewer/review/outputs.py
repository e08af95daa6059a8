"""The whole output of the latest detections, kept so that they can be compared.

One small fact lists them. Each has another for its marks, which only a comparison reads.
"""

import hashlib
import json
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.review.history import now
from ied_viewer.review.mark import MAX_MARKS, Mark, Status
from ied_viewer.review.packing import Packed, pack, unpack
from ied_viewer.review.store import Store

MOST_OUTPUTS = 12
# Another format takes another name, so that no release misreads or replaces a later one's.
_LIST = "outputs v1"


class Output(NamedTuple):
    """One run. `description` is as in `Store.runs`, and `digest` tells a mere repetition."""

    number: int
    time: str
    description: dict[str, Any]
    size: int
    digest: str

    @property
    def detector(self) -> str:
        return str(self.description.get("detector", ""))


class Contents(NamedTuple):
    """The run's marks, and those that stood accepted when it began."""

    found: Packed
    accepted: Packed

    def marks(self, threshold: float = 0.0) -> list[Mark]:
        return _unpacked(self.found, threshold)

    def accepted_then(self) -> list[Mark]:
        return _unpacked(self.accepted)


def kept_outputs(store: Store) -> list[Output]:
    """The oldest first."""
    return [Output(**entry) for entry in store.fact(_LIST, [])]


def contents_of(store: Store, output: Output) -> Contents:
    return Contents(**store.fact(_fact_of(output), {"found": {}, "accepted": {}}))


def keep_output(
    store: Store, marks: Sequence[Mark], description: dict[str, Any], reviewed: Iterable[Mark]
) -> None:
    """Within a transaction. A run that only repeats an earlier one takes its place."""
    found = pack(marks)
    digest = hashlib.sha256(json.dumps([description, found]).encode()).hexdigest()[:16]
    earlier = kept_outputs(store)
    number = max((output.number for output in earlier), default=0) + 1
    new = Output(number, now(), description, len(marks), digest)
    kept = _within_limits([*(output for output in earlier if output.digest != digest), new])
    dropped = [(_fact_of(output),) for output in earlier if output not in kept]
    store.connection.executemany("DELETE FROM facts WHERE name = ?", dropped)
    accepted = pack([mark for mark in reviewed if mark.status is Status.ACCEPTED])
    store.set_fact(_fact_of(new), Contents(found, accepted)._asdict())
    store.set_fact(_LIST, [output._asdict() for output in kept])


def move_outputs(
    store: Store, stretch: Callable[[float, float], tuple[float, float]], name: Callable[[str], str]
) -> None:
    """To other times and channel names of the same signal."""

    def moved(packed: Packed) -> Packed:
        marks = _unpacked(packed)
        places = ((mark, *stretch(mark.onset, mark.duration)) for mark in marks)
        packed = pack([replace(mark, onset=at, duration=length) for mark, at, length in places])
        return packed | {"names": [old and name(old) for old in packed["names"]]}

    for output in kept_outputs(store):
        try:
            contents = Contents(*map(moved, contents_of(store, output)))
        except IedViewerError:  # a damaged run must not keep the decisions from moving
            continue
        store.set_fact(_fact_of(output), contents._asdict())


def _within_limits(outputs: list[Output]) -> list[Output]:
    """The detector with the most runs loses its oldest, so that tuning one spares the others."""
    while len(outputs) > MOST_OUTPUTS or sum(output.size for output in outputs) > MAX_MARKS:
        runs = Counter(output.detector for output in outputs)
        outputs.remove(max(outputs, key=lambda output: runs[output.detector]))
    return outputs


def _fact_of(output: Output) -> str:
    return f"{_LIST}: {output.number}"


def _unpacked(packed: Packed, threshold: float = 0.0) -> list[Mark]:
    try:
        return unpack(packed, threshold)
    except (LookupError, TypeError, ValueError, zlib.error) as error:
        raise IedViewerError("A run that the review kept is damaged. Run it again.") from error
