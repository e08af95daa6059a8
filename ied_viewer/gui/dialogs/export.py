"""Choosing what to export, and in which format."""

from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QWidget

from ied_viewer.exchange.exporting import copy_suffix
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import fill_dialog
from ied_viewer.review import Mark, Status

ACCEPTED, EVERYTHING, CONSENSUS = "accepted", "all", "consensus"
_ANNOTATIONS_ONLY = "-annotations.edf"
_MEASURES = "-measures.csv"
_SPANS = "-spans.csv"
_FORMATS = {
    "Table (CSV)": "-marks.csv",
    "Copy of the recording with the marks (EDF+)": "",
    "Annotations only (EDF+)": _ANNOTATIONS_ONLY,
    "BIDS events (TSV and JSON)": "_events.tsv",
    "Segments around the marks (MNE epochs)": "-epo.fif",
    "Table with foci and measures (CSV)": _MEASURES,
    "Table of the seizures, sleep stages and other spans (CSV)": _SPANS,
}


@dataclass(frozen=True)
class ExportChoice:
    ending: str
    which: str = ACCEPTED
    anonymous: bool = False

    @property
    def annotations_only(self) -> bool:
        return self.ending == _ANNOTATIONS_ONLY

    @property
    def measures(self) -> bool:
        return self.ending == _MEASURES

    def marks(self, session: Session) -> list[Mark] | None:
        """None where only the spans are wanted."""
        if self.ending == _SPANS:
            return None
        if self.which == CONSENSUS:
            return session.case.consensus()
        marks = session.review.sorted_marks(session.marks.threshold)
        return [m for m in marks if self.which == EVERYTHING or m.status is Status.ACCEPTED]


class ExportDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.format, self.which = QComboBox(), QComboBox()
        self.anonymous = QCheckBox("Leave out the patient's identity")
        self.anonymous.setChecked(session.disclosure.hides_patient)
        for title, ending in _FORMATS.items():
            self.format.addItem(title, ending or f"-marked{copy_suffix(session.recording)}")
        accepted = int(session.marks.with_status(Status.ACCEPTED).sum())
        shown = int(session.marks.shown.sum())
        self.which.addItem(f"Accepted ({accepted:,})", ACCEPTED)
        self.which.addItem(f"All, with rejected and unreviewed ({shown:,})", EVERYTHING)
        self.which.setCurrentIndex(0 if accepted else 1)
        if len(session.review.decisions_by_reviewer()) > 1 and not session.review.blind:
            self.which.addItem("The reviewers' consensus", CONSENSUS)
        self.format.currentIndexChanged.connect(
            lambda: self.which.setEnabled(self.format.currentData() != _SPANS)
        )
        body = QWidget()
        form = QFormLayout(body)
        form.addRow("Format", self.format)
        form.addRow("Marks", self.which)
        form.addRow("", self.anonymous)
        fill_dialog(self, "Export", body)

    def choice(self) -> ExportChoice:
        ending, which = self.format.currentData(), self.which.currentData()
        return ExportChoice(ending, which, self.anonymous.isChecked())
