"""Many marks in a few bytes each: their places and confidences, as text for a JSON value."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ied_viewer.review.mark import Mark

Packed = dict[str, Any]

_TICKS_A_SECOND = 1_000_000
_CONFIDENCE_STEPS = 10_000
_NO_CONFIDENCE = -1
_INTEGER = np.dtype("<i8")


def pack(marks: Sequence[Mark]) -> Packed:
    """Times keep microseconds. Confidences are rounded down, so none crosses a threshold."""
    marks = sorted(marks, key=lambda mark: mark.onset)
    places: dict[tuple[str, ...], int] = {}
    numbers = [places.setdefault((m.channel, *m.channels), len(places)) for m in marks]
    names = {name: n for n, name in enumerate(dict.fromkeys(n for p in places for n in p))}
    confidences = np.array([mark.confidence for mark in marks], float)
    steps = np.floor(confidences * _CONFIDENCE_STEPS + 1e-9)
    return {
        "names": list(names),
        "places": _text([names[name] for place in places for name in place]),
        "place_sizes": _text([len(place) for place in places]),
        "place": _text(numbers),
        "interval": _text(np.diff(_ticks([mark.onset for mark in marks]), prepend=0)),
        "duration": _text(_ticks([mark.duration for mark in marks])),
        "confidence": _text(np.nan_to_num(steps, nan=_NO_CONFIDENCE)),
    }


def unpack(packed: Packed, threshold: float = 0.0) -> list[Mark]:
    """In time order, without those below the threshold."""
    names = [packed["names"][number] for number in _numbers(packed["places"]).tolist()]
    edges = [0, *_numbers(packed["place_sizes"]).cumsum().tolist()]
    steps = _numbers(packed["confidence"])
    kept = (steps == _NO_CONFIDENCE) | (steps / _CONFIDENCE_STEPS >= threshold)
    columns = (
        _numbers(packed["interval"]).cumsum() / _TICKS_A_SECOND,
        _numbers(packed["duration"]) / _TICKS_A_SECOND,
        _numbers(packed["place"]),
        steps,
    )
    return [
        Mark(
            onset,
            duration=duration,
            channel=names[edges[place]],
            channels=tuple(names[edges[place] + 1 : edges[place + 1]]),
            confidence=None if step == _NO_CONFIDENCE else step / _CONFIDENCE_STEPS,
        )
        for onset, duration, place, step in zip(*(c[kept].tolist() for c in columns), strict=True)
    ]


def _ticks(seconds: list[float]) -> NDArray[np.int64]:
    return np.asarray(np.round(np.array(seconds, float) * _TICKS_A_SECOND), np.int64)


def _text(numbers: ArrayLike) -> str:
    """All the first bytes, then all the second, and so on: the high ones compress to nothing."""
    planes = np.asarray(numbers).astype(_INTEGER).view(np.uint8).reshape(-1, _INTEGER.itemsize).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode()


def _numbers(text: str) -> NDArray[np.int64]:
    stored = np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8)
    return stored.reshape(_INTEGER.itemsize, -1).T.copy().view(_INTEGER).ravel()
