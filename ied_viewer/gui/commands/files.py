"""Import, export, the report, and pictures of the page."""

from pathlib import Path

from PySide6.QtWidgets import QInputDialog

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.destination import check_destination
from ied_viewer.exchange.exporting import export_marks, exported_in_words
from ied_viewer.exchange.importing import IMPORT_SUFFIXES
from ied_viewer.exchange.placement import Entries
from ied_viewer.gui.dialogs.export import ExportChoice, ExportDialog
from ied_viewer.gui.dialogs.files import ask_to_read, ask_to_write
from ied_viewer.gui.messages import plain_tip
from ied_viewer.gui.session import Session
from ied_viewer.gui.traces.picture import save_page
from ied_viewer.gui.traces.view import TraceView
from ied_viewer.review.database import REVIEW_SUFFIX

# A dropped EDF is a recording to open, not a list of marks.
MARK_SUFFIXES = {*IMPORT_SUFFIXES, REVIEW_SUFFIX} - {".edf", ".bdf"}
_MARK_FILES = f"Marks and spans (*{' *'.join(IMPORT_SUFFIXES)} *{REVIEW_SUFFIX});;All files (*)"


class FileCommands:
    def __init__(self, session: Session, traces: TraceView) -> None:
        self._session, self._traces = session, traces

    def ask_to_import(self) -> None:
        if path := ask_to_read(self._traces, "Import", _MARK_FILES, self._session.folder):
            self.import_marks(path)

    def import_marks(self, path: Path, **reading: str) -> None:
        session, remarks = self._session, list[str]()

        def read(_: object) -> Entries | IedViewerError:
            try:
                return session.case.read_entries(path, tell=remarks.append, **reading)
            except IedViewerError as error:
                return error

        def add(found: Entries | IedViewerError) -> None:
            if isinstance(found, IedViewerError):
                self._ask_how_to_read(path, found, reading)
                return
            result = session.review.merge(*found)
            remarks.extend(filter(None, [session.case.left_out_in_words()]))
            is_partial = (
                result.marks.conflicts or result.spans.overruled or result.spans.replaced_stages
            )
            signal = session.announced if is_partial or remarks else session.said
            signal.emit(" ".join([str(result), *map(session.disclosure.note, remarks)]))

        session.run("Importing", read, add)

    def ask_to_export(self) -> None:
        dialog = ExportDialog(self._session, self._traces)

        def ask_where(choice: ExportChoice) -> None:
            stem = "anonymous" if choice.anonymous else None
            suggested = self._session.suggest(choice.ending, stem)
            if path := ask_to_write(self._traces, "Export", f"*{suggested.suffix}", suggested):
                self.export(path, choice)

        dialog.accepted.connect(lambda: ask_where(dialog.choice()))
        dialog.open()

    def export(self, path: Path, choice: ExportChoice) -> None:
        session = self._session
        recording, marks = session.recording, choice.marks(session)
        spans = list(session.review.spans.values())
        done = exported_in_words(marks, spans, path, anonymous=choice.anonymous)
        curation = session.review.curation() if choice.measures else None
        session.run(
            "Exporting",
            lambda progress: export_marks(
                recording,
                marks,
                path,
                spans=spans,
                annotations_only=choice.annotations_only,
                anonymous=choice.anonymous,
                measured_by=curation,
                progress=progress,
            ),
            lambda losses: session.announced.emit("\n".join([done, *losses])),
        )

    def ask_to_report(self) -> None:
        from ied_viewer.gui.dialogs.report import ReportDialog

        ReportDialog(self._session, self._traces).open()

    def ask_to_save_page(self) -> None:
        suggested = self._session.suggest(f"-{self._session.viewport.start:.0f}s.png")
        if path := ask_to_write(
            self._traces, "Save this page", "PNG or PDF (*.png *.pdf)", suggested
        ):
            self.save_page(path)

    def save_page(self, path: Path) -> None:
        check_destination(path, self._session.recording.files)
        save_page(self._traces, path)
        self._session.said.emit(f"Saved {path}")

    def _ask_how_to_read(self, path: Path, error: IedViewerError, given: dict[str, str]) -> None:
        """Offer as a question what the command line takes as a flag."""
        questions = {
            "time_unit": ("--time-unit", ["seconds", "milliseconds", "samples"]),
            "encoding": ("--encoding", ["cp1252", "cp1250", "cp1251", "gbk", "shift_jis", "utf-8"]),
        }
        for name, (flag, answers) in questions.items():
            if flag in str(error) and name not in given:
                dialog = QInputDialog(self._traces)
                dialog.setWindowTitle("Import")
                dialog.setLabelText(plain_tip(f"{error}\n\nRead the file with:"))
                dialog.setComboBoxItems(answers)
                dialog.textValueSelected.connect(
                    lambda answer, name=name: self.import_marks(path, **given, **{name: answer})
                )
                dialog.finished.connect(dialog.deleteLater)
                dialog.open()
                return
        raise error
