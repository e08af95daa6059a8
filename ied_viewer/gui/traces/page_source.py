"""The signal of the page on screen, and of the pages that are likely to follow."""

from dataclasses import replace

from ied_viewer.algorithms.filters import Band
from ied_viewer.gui.session import Session
from ied_viewer.gui.traces.layout import PageLayout
from ied_viewer.gui.traces.page_cache import PageCache, PageRequest
from ied_viewer.recording.montages import Trace
from ied_viewer.recording.pages import Piece


class PageSource:
    """`density` is the screen's pixels to one of the layout."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._cache = PageCache()
        self._last_start, self._direction = 0.0, 1

    def pieces(self, page: PageLayout, density: float) -> list[Piece]:
        return [
            replace(piece, rows=tuple(rows[row] for row in piece.rows))
            for rows, request in self._requests(page, density, page.start).items()
            for piece in self._cache.get(request)
        ]

    def prefetch(self, page: PageLayout, density: float) -> None:
        if page.start != self._last_start:
            self._direction = 1 if page.start > self._last_start else -1
            self._last_start = page.start
        session, view = self._session, self._session.viewport
        starts = [page.start + self._direction * ahead * page.seconds for ahead in (1, 2)]
        mark = session.marks.current
        if mark and view.shows(mark.onset):  # the reviewer goes from mark to mark
            key = session.marks.neighbour(1, (view.start, view.stop), unreviewed=True)
            starts[1] = view.start_revealing((session.review.marks[key] if key else mark).onset)
        for start in starts:
            for request in self._requests(page, density, start).values():
                self._cache.prefetch(request)

    def close(self) -> None:
        self._cache.close()

    def _requests(
        self, page: PageLayout, density: float, start: float
    ) -> dict[tuple[int, ...], PageRequest]:
        """One for the rows of each filter band."""
        columns = max(int(page.plot.width() * density), 1)
        view, stop = self._session.viewport, start + page.seconds
        usual = view.band
        bands: dict[Band, dict[int, Trace]] = {}
        for index, row in enumerate(page.rows):
            band = view.band_of(row.trace) if row.trace.name in view.own_settings else usual
            bands.setdefault(band, {})[index] = row.trace
        return {
            tuple(rows): PageRequest(view.recording, (*rows.values(),), band, start, stop, columns)
            for band, rows in bands.items()
        }
