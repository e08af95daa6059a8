"""Pages that fill from the top, with the same head and foot on each."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf, PdfPages
from numpy.typing import NDArray

from ied_viewer.progress import Progress
from ied_viewer.report.lettering import printable, wrap
from ied_viewer.report.sheet import (
    ACCENT,
    BODY,
    FAINT,
    INK,
    MARGIN,
    RULE,
    SMALL,
    Align,
    Sheet,
)

WIDTH = 178.0
_DISCLAIMER = "IED Viewer is a research tool, not a medical device."
_TOP, _BOTTOM = 19.0, 279.0
_LEADING = 0.48  # millimetres a line for each point of type
_MOST_LINES = 8
_MOST_BANNER_LINES = 20
_TITLE_WIDTH = 32.0
_PROSE = 9.5


class Column(NamedTuple):
    title: str
    width: float
    align: Align = "left"


class Document:
    def __init__(self, recording_name: str, patient: str = "") -> None:
        self._head = ", ".join(filter(None, (patient, recording_name)))
        self._name = recording_name
        self._sheets: list[Sheet] = []
        self._y = _TOP
        self.new_sheet()

    @property
    def sheet(self) -> Sheet:
        return self._sheets[-1]

    def new_sheet(self, *, landscape: bool = False) -> Sheet:
        self._sheets.append(Sheet(landscape=landscape))
        self._y = _TOP
        return self.sheet

    def reserve(self, height: float, following: float = 0.0) -> float:
        """The top of a free strip of `sheet`, a new one unless `following` also fits below."""
        if self._y + height + following > _BOTTOM:
            self.new_sheet()
        self._y += height
        return self._y - height

    def heading(self, text: str, following: float = 12.0) -> None:
        y = self.reserve(10.5, following)
        self.sheet.text(MARGIN, y + 6, text, 11, ACCENT, bold=True)
        self.sheet.line([MARGIN, MARGIN + WIDTH], y + 9, ACCENT)

    def caption(self, text: str) -> None:
        lines = wrap(text, WIDTH, SMALL, False, _MOST_LINES)
        y = self.reserve(len(lines) * SMALL * _LEADING + 1.5)
        self._write(MARGIN, y + 1, lines, SMALL, FAINT)

    def paragraphs(self, text: str) -> None:
        """Whole, over as many pages as it takes."""
        for paragraph in text.strip().splitlines():
            for line in wrap(paragraph, WIDTH, _PROSE, False, len(paragraph) * 10 + 1):
                y = self.reserve(_PROSE * _LEADING)
                self._write(MARGIN, y, [line], _PROSE)

    def banner(self, headline: str, detail: str, fill: str) -> None:
        head = wrap(headline, WIDTH - 6, 10, True, _MOST_LINES)
        body = wrap(detail, WIDTH - 6, BODY, False, _MOST_BANNER_LINES)
        head_height = len(head) * 10 * _LEADING + 2.5
        height = head_height + len(body) * BODY * _LEADING + 2
        y = self.reserve(height + 2)
        self.sheet.box(MARGIN, y, WIDTH, height, fill)
        self._write(MARGIN + 3, y + 2, head, 10, bold=True)
        self._write(MARGIN + 3, y + head_height, body, BODY)

    def facts(self, facts: Iterable[tuple[str, str]]) -> None:
        for title, value in facts:
            lines = wrap(value, WIDTH - _TITLE_WIDTH, BODY, False, _MOST_LINES)
            y = self.reserve(len(lines) * BODY * _LEADING + 0.6)
            self._write(MARGIN, y, [title], BODY, FAINT)
            self._write(MARGIN + _TITLE_WIDTH, y, lines, BODY)

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[str]]) -> None:
        """The titles are repeated on each page that the table reaches."""
        titled = None
        for row in rows:
            cells = [
                wrap(cell, column.width - 2, BODY, False, _MOST_LINES)
                for cell, column in zip(row, columns, strict=True)
            ]
            height = max(map(len, cells)) * BODY * _LEADING + 1.2
            self.reserve(0, height + 5)
            if titled is not self.sheet:
                self._row(columns, [[column.title] for column in columns], 5, SMALL, FAINT)
                titled = self.sheet
            self._row(columns, cells, height, BODY, INK)

    def save(self, path: Path, progress: Progress) -> None:
        metadata = {"Title": printable(f"EEG review: {self._name}"), "Creator": "IED Viewer"}
        with path.open("wb") as file, PdfPages(file, metadata=metadata) as pdf:
            for sheet in self._finished(progress):
                # Not savefig, which a user's matplotlibrc could make crop the page.
                FigureCanvasPdf(sheet.figure).print_pdf(pdf)

    def pictures(self, width: int, progress: Progress) -> list[NDArray[np.uint8]]:
        """Each page as rows × `width` × RGBA."""
        pages = []
        for sheet in self._finished(progress):
            sheet.figure.set_dpi(width / sheet.figure.get_figwidth())
            (canvas := FigureCanvasAgg(sheet.figure)).draw()
            pages.append(np.array(canvas.buffer_rgba()))
        return pages

    def _finished(self, progress: Progress) -> Iterator[Sheet]:
        written = f"Written {datetime.now():%Y-%m-%d %H:%M}"
        for index, sheet in enumerate(self._sheets):
            progress(index / len(self._sheets))
            right, foot = sheet.width - MARGIN, sheet.height - 11
            sheet.text(MARGIN, 12, self._head, SMALL, FAINT, width=right - MARGIN - 40)
            sheet.text(right, 12, written, SMALL, FAINT, align="right")
            sheet.line([MARGIN, right], foot - 3, RULE)
            sheet.text(MARGIN, foot, _DISCLAIMER, SMALL, bold=True)
            number = f"Page {index + 1} of {len(self._sheets)}"
            sheet.text(right, foot, number, SMALL, FAINT, align="right")
            yield sheet

    def _row(
        self,
        columns: Sequence[Column],
        cells: Sequence[list[str]],
        height: float,
        size: float,
        colour: str,
    ) -> None:
        x, y = MARGIN, self.reserve(height)
        for column, lines in zip(columns, cells, strict=True):
            anchor = x + column.width if column.align == "right" else x
            self._write(anchor, y + 0.6, lines, size, colour, align=column.align)
            x += column.width
        self.sheet.line([MARGIN, x], y + height, RULE, 0.4)

    def _write(
        self,
        x: float,
        top: float,
        lines: Sequence[str],
        size: float,
        colour: str = INK,
        *,
        align: Align = "left",
        bold: bool = False,
    ) -> None:
        for index, line in enumerate(lines):
            y = top + (index + 0.5) * size * _LEADING
            self.sheet.text(x, y, line, size, colour, align=align, bold=bold)
