"""Agreement between reviewers, and their disagreements as a queue to settle."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QHeaderView, QListWidget

from ied_viewer.analysis.agreement import Agreement, Event, PairAgreement, compare_reviewers
from ied_viewer.analysis.agreement_text import describe_pair, table_of
from ied_viewer.gui.messages import plain_label, plain_tip
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.session import Session
from ied_viewer.gui.theme import STATUS_SYMBOLS
from ied_viewer.gui.widgets import column, fill, row, row_table, unfocused
from ied_viewer.recording.clock import format_time


class AgreementPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=250)
        self._queue_keys: list[int] = []
        self._settling_key: int | None = None
        self._pairs: tuple[PairAgreement, ...] = ()
        self.pair = unfocused(QComboBox(), 80)
        self.figures = plain_label(wrap=True)
        self.counts = QStandardItemModel(self)
        self.table = unfocused(row_table(self.counts), 200)
        self.table.setShowGrid(True)
        self.table.setSelectionMode(self.table.SelectionMode.NoSelection)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        rows = 3 * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(rows + 2 * self.table.frameWidth())
        self.figures.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.queue = unfocused(QListWidget())
        self.queue.setUniformItemSizes(True)
        left = column(self.pair, self.figures, self.table, None)
        fill(self, row((left, 2), (column(self.hint, self.queue), 3)))
        self._show_pairs(())
        self.pair.activated.connect(self._show_pair)
        self.queue.currentRowChanged.connect(self._go_to)
        session.marks.changed.connect(self._note_change)

    def refresh(self) -> None:
        review = self.session.review
        decided = {} if review.blind else review.decisions_by_reviewer()
        if len(decided) < 2:
            self.task.cancel()
            self.queue.clear()
            self.hint.clear()
            self._show_pairs(())
            self.figures.setText(
                "Others' decisions are hidden during a blind pass."
                if review.blind
                else "Agreement needs two reviewers. Import a colleague's review (File), "
                "or do a blind pass under another name (Review)."
            )
            return
        keys = {id(mark): key for marks in decided.values() for key, mark in marks.items()}
        marks = [mark for theirs in decided.values() for mark in theirs.values()]
        contacts = self.session.review.contacts
        self.task.start(
            "Comparing",
            lambda _: compare_reviewers(marks, contacts=contacts),
            lambda a: self._show(a, keys),
        )

    def _note_change(self) -> None:
        if self.session.review.blind:  # at once, and also while the panel is hidden
            self.refresh()
        else:
            self.refresh_soon()

    def _show(self, agreement: Agreement, keys: dict[int, int]) -> None:
        self._show_pairs(agreement.pairs)
        events = sorted(agreement.disagreements, key=lambda event: not _is_tied(event))
        own = self.session.review.reviewer
        self._queue_keys = [
            keys[id(e.marks.get(own) or next(iter(e.marks.values())))] for e in events
        ]
        tied = self._queue_keys[: sum(map(_is_tied, events))]
        self.hint.setText(
            f"Disagreements: {len(events):,}, of which tied: {len(tied):,}. Click one, then "
            f"decide as {own}; a third name casts the deciding vote."
        )
        line, settling = self.queue.currentRow(), self._settling_key
        self.queue.clear()
        self.queue.addItems([self._line(event) for event in events])
        self._settling_key = None
        if settling in tied:
            self._settling_key = settling
        elif settling and tied and self._was_just_decided(settling):
            self.queue.setCurrentRow(min(max(line, 0), len(tied) - 1))

    def _show_pairs(self, pairs: tuple[PairAgreement, ...]) -> None:
        self._pairs, chosen = pairs, self.pair.currentText()
        self.pair.clear()
        self.pair.addItems([" and ".join(pair.reviewers) for pair in pairs])
        self.pair.setCurrentText(chosen)
        self.pair.setVisible(len(pairs) > 1)
        self.table.setVisible(bool(pairs))
        if pairs:
            self._show_pair(self.pair.currentIndex())

    def _show_pair(self, index: int) -> None:
        self.figures.setText(describe_pair(self._pairs[index]))
        for line, texts in enumerate(table_of(self._pairs[index])):
            for place, text in enumerate(texts):
                self.counts.setItem(line, place, item := QStandardItem(text))
                item.setToolTip(plain_tip(text))
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)

    def _was_just_decided(self, key: int) -> bool:
        mark = self.session.review.marks.get(key)
        return mark is not None and mark.reviewer == self.session.review.reviewer

    def _line(self, event: Event) -> str:
        votes = [
            f"{name} {STATUS_SYMBOLS[m.status]}{m.score or ''}" for name, m in event.marks.items()
        ]
        clock = format_time(self.session.recording.start, event.onset, 1)
        return "    ".join([clock, *votes, "" if _is_tied(event) else "(settled by majority)"])

    def _go_to(self, line: int) -> None:
        if line >= 0:
            self._settling_key = self._queue_keys[line]
            self.session.show_marks([self._settling_key])


def _is_tied(event: Event) -> bool:
    return 2 * sum(event.votes.values()) == len(event.votes)
