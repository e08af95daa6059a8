"""The detectors' runs side by side: each against the review, and two against each other."""

from typing import NamedTuple

from PySide6.QtGui import QHideEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QHeaderView

from ied_viewer.analysis.comparison.differences import Difference, differences, with_verdicts
from ied_viewer.analysis.comparison.scores import Score, score_run
from ied_viewer.analysis.comparison.words import HEADINGS, cautions, cells_of, details_of
from ied_viewer.analysis.tally import Lookup
from ied_viewer.errors import IedViewerError
from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.panels.differences import Differences
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import column, emphasised, fill, row, row_table, unfocused
from ied_viewer.progress import Progress
from ied_viewer.review.outputs import Output, contents_of, kept_outputs

_BLIND = "The detectors' runs are hidden during a blind pass."
_NO_RUN = "Each detection from now on is kept here. Run two detectors to compare them."
_SETTINGS, _NOT_LEARNT = (list(HEADINGS).index(title) for title in ("Settings", "Not learnt"))


class _Result(NamedTuple):
    scores: list[Score]
    cells: list[list[str]]
    cautions: str
    pair: tuple[Output, ...]
    differences: list[Difference]
    asked: object = None


class ComparePanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=300)
        self.rows = QStandardItemModel(0, len(HEADINGS), self)
        for place, (title, tip) in enumerate(HEADINGS.items()):
            self.rows.setHorizontalHeaderItem(place, heading := QStandardItem(title))
            heading.setToolTip(tip)
        self.table = unfocused(row_table(self.rows), 200)
        self.table.setSelectionMode(self.table.SelectionMode.NoSelection)
        self.table.setMinimumHeight(60)
        header = self.table.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_SETTINGS, QHeaderView.ResizeMode.Stretch)
        self.differences = Differences(session)
        self.hint.setFont(emphasised(self.font(), bold=False, scale=0.9))
        fill(self, column((row((self.table, 4), (self.differences, 3)), 1), self.hint))
        self._clear("")
        self.differences.pair_chosen.connect(self.refresh)
        session.marks.changed.connect(self._note_change)

    def refresh(self) -> None:
        review, threshold = self.session.review, self.session.marks.threshold
        try:
            outputs = [] if review.blind else kept_outputs(review.store)[::-1]
            contents = {output.number: contents_of(review.store, output) for output in outputs}
        except IedViewerError as error:
            self._clear(str(error))
            return
        if not outputs:
            self._clear(_BLIND if review.blind else _NO_RUN)
            return
        self.differences.offer(outputs)
        marks, contacts, pair = dict(review.marks), review.contacts, self.differences.pair
        asked, last = (pair, threshold, contacts), self._result

        def work(progress: Progress) -> _Result:
            reviewed, scores, found = Lookup(marks, contacts), [], last.differences
            for done, output in enumerate(outputs):
                progress(done / len(outputs))
                scores.append(score_run(output, contents[output.number], reviewed, threshold))
            if asked != last.asked:  # the slow part, which no decision changes
                found = differences([contents[each.number] for each in pair], contacts, threshold)
            cells = [cells_of(score) for score in scores]
            said = cautions(scores, marks.values(), threshold)
            return _Result(scores, cells, said, pair, with_verdicts(found, reviewed), asked)

        self.task.start("Comparing", work, self._show)

    def hideEvent(self, event: QHideEvent) -> None:
        self.differences.dismiss_visitor()

    def _note_change(self) -> None:
        if self.session.review.blind:  # at once, and also while the panel is hidden
            self._clear(_BLIND)
        else:
            self.refresh_soon()

    def _clear(self, why: str) -> None:
        self.task.cancel()
        self._show(_Result([], [], why, (), []))

    def _show(self, result: _Result) -> None:
        self._result = result
        self.rows.setRowCount(len(result.scores))
        for line, (score, cells) in enumerate(zip(result.scores, result.cells, strict=True)):
            tip = plain_tip(details_of(score.output))
            for place, text in enumerate(cells):
                self.rows.setItem(line, place, item := QStandardItem(text))
                item.setToolTip(tip)
        self.table.setColumnHidden(_NOT_LEARNT, not any(score.fresh for score in result.scores))
        self.table.setVisible(bool(result.scores))
        self.differences.setVisible(bool(result.pair))
        self.differences.show_rows(result.pair, result.differences)
        self.hint.setText(result.cautions)
