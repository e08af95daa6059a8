"""Pages of signal, read ahead on threads."""

from collections import OrderedDict
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from ied_viewer.algorithms.filters import Band
from ied_viewer.recording import Recording
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.pages import Piece, read_page

_KEPT_PAGES = 6


class PageRequest(NamedTuple):
    recording: Recording
    traces: tuple[Trace, ...]
    band: Band
    start: float
    stop: float
    columns: int

    @property
    def key(self) -> tuple[object, ...]:
        names = tuple(trace.name for trace in self.traces)
        times = round(self.start, 6), round(self.stop, 6)
        return self.recording, names, self.band, times, self.columns


class PageCache:
    def __init__(self) -> None:
        self._pages: OrderedDict[tuple[object, ...], Future[list[Piece]]] = OrderedDict()
        self._pool = ThreadPoolExecutor(2)

    def get(self, request: PageRequest) -> list[Piece]:
        """Reads now, unless the page is ready or being read. A failed read is not kept."""
        page = self._pages.pop(request.key, None)
        if page is None or page.cancel() or page.exception():
            page = Future()
            page.set_result(read_page(*request))
        self._keep(request, page)
        return page.result()

    def prefetch(self, request: PageRequest) -> None:
        if request.key not in self._pages:
            self._keep(request, self._pool.submit(read_page, *request))

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _keep(self, request: PageRequest, page: Future[list[Piece]]) -> None:
        self._pages[request.key] = page
        while len(self._pages) > _KEPT_PAGES:
            self._pages.popitem(last=False)[1].cancel()
