"""Back and forward through the places that the reader has jumped from."""

from collections import deque

_KEPT = 200


class Jumps:
    def __init__(self) -> None:
        self._behind: deque[float] = deque(maxlen=_KEPT)
        self._ahead: deque[float] = deque(maxlen=_KEPT)

    def leave(self, place: float) -> None:
        self._behind.append(place)
        self._ahead.clear()

    def retrace(self, step: int, here: float) -> float | None:
        """The place one jump back (−1) or forward (+1), if there is one."""
        source, passed = (self._ahead, self._behind) if step > 0 else (self._behind, self._ahead)
        while source:
            if (place := source.pop()) != here:
                passed.append(here)
                return place
        return None
