"""Deciding on marks, and moving between them."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QInputDialog, QWidget

from ied_viewer.analysis.runs import run_around
from ied_viewer.gui.commands.spans import SpanCommands
from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import fill_dialog
from ied_viewer.recording.clock import format_duration
from ied_viewer.review import Mark, Status
from ied_viewer.review.lessons import LEARN
from ied_viewer.review.review import Step


class ReviewCommands:
    def __init__(self, session: Session, window: QWidget) -> None:
        self._session, self._window = session, window
        self._spans = SpanCommands(session, window)

    def advance(self, step: int, unreviewed: bool) -> None:
        session = self._session
        page = session.viewport.start, session.viewport.stop
        if key := session.marks.neighbour(step, page, unreviewed=unreviewed):
            session.show_marks([key], session.marks.route)
        elif session.marks.route:
            session.marks.select(session.marks.selection)
            session.said.emit("Every mark of this cluster is reviewed.")
        elif session.marks.shown.any():
            more = (
                " The detection has not reached the end." * session.review.has_unfinished_detection
            )
            session.said.emit(f"Every listed mark is reviewed.{more}")
        else:
            session.said.emit("No marks are shown. Press Detect, or Shift+click a discharge.")

    def decide(self, verdict: Status | int) -> None:
        if keys := self._visible_selection():
            self._session.review.decide(keys, verdict)
            if len(keys) > 1:
                self._session.said.emit(f"Decided {len(keys):,} marks in one step.")
            elif verdict is not Status.CANDIDATE:
                self.advance(1, unreviewed=True)
            elif (mark := self._session.marks.current) and mark.reviewer:
                self._session.said.emit(
                    f"You have no decision here; this one is {mark.reviewer}'s."
                )

    def delete(self) -> None:
        if self._session.spans.selection:
            self._spans.delete()
        elif keys := self._visible_selection():
            self._session.review.delete(keys)
            self._session.said.emit("Deleted. Undo takes it back.")

    def select_listed(self) -> None:
        marks = self._session.marks
        self._session.show_marks(marks.keys[marks.rows].tolist())

    def select_run(self) -> None:
        """Its unreviewed marks, so that earlier decisions stay; all of them if none is."""
        session = self._session
        if not (keys := self._visible_selection()):
            return
        marks = session.review.marks
        shown = {key: marks[key] for key in session.marks.keys[session.marks.shown].tolist()}
        run = run_around(session.recording, keys[0], shown)
        if len(run) < 2:
            session.said.emit("This mark is not in a run.")
            return
        chosen = [key for key in run if marks[key].status is Status.CANDIDATE] or run
        session.show_marks(sorted(chosen, key=lambda key: key != keys[0]))
        length = format_duration(marks[run[-1]].onset - marks[run[0]].onset)
        session.said.emit(
            f"A run of {len(run):,} marks over {length}. A, R or 1–9 decides {len(chosen):,}."
        )

    def undo(self) -> None:
        session = self._session
        if action := session.final_action:
            session.final_action = ""
            session.said.emit(f"{action} cannot be undone. Undo again for the decision before it.")
        else:
            self._take_step(session.review.undo, "Undid", "undo")

    def redo(self) -> None:
        self._take_step(self._session.review.redo, "Redid", "redo")

    def ask_for_note(self) -> None:
        if self._session.spans.selection:
            self._spans.ask_to_edit()
        elif keys := self._visible_selection():
            self._session.show_marks(keys[:1])
            mark = self._session.review.marks[keys[0]]
            dialog = QInputDialog(self._window)
            dialog.setWindowTitle("Note")
            dialog.setLabelText("Note on this mark")
            dialog.setTextValue(mark.note)
            dialog.textValueSelected.connect(lambda text: self._annotate(keys[0], mark, text))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

    def _annotate(self, key: int, mark: Mark, text: str) -> None:
        """A detection may have replaced the mark while the note was being typed."""
        review = self._session.review
        if (
            present := key
            if key in review.marks
            else self._session.marks.key_near(mark.onset, mark)
        ):
            review.annotate(present, text)
        else:
            review.add(replace(mark, note=text))

    def ask_for_reviewer(self) -> None:
        review, dialog = self._session.review, QDialog(self._window)
        name = QComboBox(editable=True)
        name.addItems(list(dict.fromkeys([review.reviewer, *review.decisions_by_reviewer()])))
        blind = QCheckBox("Blind pass: hide the detector's confidence and others' decisions")
        blind.setChecked(review.blind)
        fill_dialog(
            dialog, "Reviewer", plain_label("Store my decisions under the name"), name, blind
        )
        dialog.accepted.connect(lambda: self.view_as(name.currentText(), blind.isChecked()))
        dialog.open()

    def view_as(self, name: str, blind: bool) -> None:
        self._session.view_as(name.strip() or self._session.review.reviewer, blind=blind)

    def _visible_selection(self) -> list[int]:
        """Nobody decides on a mark they cannot see: the first key press only brings it back."""
        session = self._session
        view, marks = session.viewport, session.review.marks
        if not session.page_is_readable:
            session.said.emit("The EEG cannot be read, so nothing can be decided.")
        elif not session.marks.selection:
            self.advance(1, unreviewed=True)
        elif view.is_clean or not any(view.shows(marks[k].onset) for k in session.marks.selection):
            session.show_marks(session.marks.selection, session.marks.route)
            session.said.emit("This is the selected mark. Press the key again to go on.")
        else:
            return session.marks.selection
        return []

    def _take_step(self, take: Callable[[], Step | None], did: str, verb: str) -> None:
        before = self._session.review.spans
        if (step := take()) is None:
            self._session.said.emit(f"There is nothing to {verb}.")
            return
        if step.action == LEARN:  # what it announced no longer holds
            self._session.news_outdated.emit()
        if step.keys:
            self._session.show_marks(step.keys)
        else:
            self._session.final_action = ""
            self._spans.show_change(before)
        count = f" ({len(step.keys):,} marks)" if len(step.keys) > 1 else ""
        self._session.said.emit(f"{did}: {step.action}{count}")
