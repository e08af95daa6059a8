"""Pages of signal, read ahead on threads.

A filter needs seconds of signal on either side of what it gives, so while pages are turned
several are read as one stretch.
"""

import math
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

from ied_viewer.algorithms.filters import Band
from ied_viewer.recording import Recording
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.pages import Piece, cut_page, read_page

_PAGES_IN_A_STRETCH = 4
_SAMPLES_IN_A_STRETCH = 6_000_000
# Counted over all traces. Each takes 12 bytes at most.
_KEPT_COLUMNS = 3_000_000
_FEWEST_KEPT = 6
_ROUNDING_SECONDS = 1e-6


class PageRequest(NamedTuple):
    recording: Recording
    traces: tuple[Trace, ...]
    band: Band
    start: float
    stop: float
    columns: int

    @property
    def style(self) -> tuple[object, ...]:
        """What two requests must share for one to be cut from the other."""
        names = tuple(trace.name for trace in self.traces)
        return self.recording, names, self.band, round(self.columns / self.seconds, 6)

    @property
    def seconds(self) -> float:
        return self.stop - self.start

    def pages(self, one: int, other: int) -> "PageRequest":
        """The pages from `one` to `other`, where this is page 0."""
        first, count = min(one, other), abs(other - one) + 1
        start = self.start + first * self.seconds
        stop = start + count * self.seconds
        return self._replace(start=start, stop=stop, columns=count * self.columns)


@dataclass(frozen=True, eq=False)
class _Stretch:
    style: tuple[object, ...]
    request: PageRequest
    pieces: Future[list[Piece]]

    def holds(self, page: PageRequest) -> bool:
        overhang = max(self.request.start - page.start, page.stop - self.request.stop)
        return overhang < _ROUNDING_SECONDS


class PageCache:
    def __init__(self) -> None:
        self._stretches: list[_Stretch] = []  # the last used comes last
        self._pool = ThreadPoolExecutor(2)
        self._shown_start = math.nan
        self._turning = 0

    def get(self, request: PageRequest) -> list[Piece]:
        """Reads now, unless the page is ready or being read. A failed read is not kept."""
        self._follow(request)
        if found := self._find(request, request.style):
            self._stretches.remove(found)
            if not found.pieces.cancel() and not found.pieces.exception():
                self._stretches.append(found)
                return cut_page(found.pieces.result(), request.start, request.stop)
        # The reader has jumped or got ahead, so what still waits its turn is stale.
        self._stretches = [kept for kept in self._stretches if not kept.pieces.cancel()]
        page: Future[list[Piece]] = Future()
        page.set_result(read_page(*request))
        self._keep(request, page)
        return page.result()

    def prefetch(self, request: PageRequest) -> None:
        """While pages are being turned, this reads on beyond the one asked for."""
        samples = request.seconds * sum(trace.active.rate for trace in request.traces)
        count = min(int(_SAMPLES_IN_A_STRETCH / max(samples, 1)), _PAGES_IN_A_STRETCH)
        further = max(count - 1, 0) if self._turning else 0
        style = request.style
        for ahead in range(further + 1):
            first, last = ahead * self._turning, (ahead + further) * self._turning
            if not self._find(request.pages(first, first), style):
                stretch = request.pages(first, last)
                self._keep(stretch, self._pool.submit(read_page, *stretch))

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _follow(self, shown: PageRequest) -> None:
        """Notes whether the last move was to the next page, to the one before, or elsewhere."""
        if shown.start != self._shown_start:
            moved = round((shown.start - self._shown_start) / shown.seconds, 3)
            self._turning = int(moved) if abs(moved) == 1 else 0
            self._shown_start = shown.start

    def _find(self, page: PageRequest, style: tuple[object, ...]) -> _Stretch | None:
        return next((s for s in self._stretches if s.holds(page) and s.style == style), None)

    def _keep(self, request: PageRequest, pieces: Future[list[Piece]]) -> None:
        self._stretches.append(_Stretch(request.style, request, pieces))
        sizes = [len(kept.request.traces) * kept.request.columns for kept in self._stretches]
        while sum(sizes) > max(_KEPT_COLUMNS, _FEWEST_KEPT * max(sizes)):
            del sizes[0]
            self._stretches.pop(0).pieces.cancel()
