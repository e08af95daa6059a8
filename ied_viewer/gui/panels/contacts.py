"""Each intracranial contact's discharges: a table, a heat map and the brain."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QHeaderView

from ied_viewer.analysis.contacts import MEASURES, Contact, busiest_first, count_by_contact
from ied_viewer.analysis.spread import Moment, Spread
from ied_viewer.exchange.contacts_export import write_contacts
from ied_viewer.gui.dialogs.files import ask_to_write
from ied_viewer.gui.panels.brain import Brain
from ied_viewer.gui.panels.colour_bar import figure
from ied_viewer.gui.panels.contact_map import ContactMap
from ied_viewer.gui.panels.panel import Panel
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import button, column, fill, row, row_table, unfocused
from ied_viewer.recording.clock import format_duration
from ied_viewer.review import Status

_COLUMNS = {
    "Contact": "Click one to go to its trace",
    "Spikes": "The discharges that show on it",
    "A minute": "Of recorded time outside seizures and artefacts",
    "µV": "Their median amplitude, from peak to peak",
    "Leads": "The discharges that reach it first",
}
_SORT_ROLE = Qt.ItemDataRole.UserRole


class ContactsPanel(Panel):
    """Counts the accepted marks, as the report does, or the unreviewed until there are some."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, settle_milliseconds=300)
        self.contacts: tuple[Contact, ...] = ()
        self._counted = ""
        self._recording, self._known = session.recording, dict[Moment, Spread]()
        self._rows = QStandardItemModel(0, len(_COLUMNS), self)
        self._rows.setSortRole(_SORT_ROLE)
        for place, (title, tip) in enumerate(_COLUMNS.items()):
            self._rows.setHorizontalHeaderItem(place, heading := QStandardItem(title))
            heading.setToolTip(tip)
        self.table = unfocused(row_table(self._rows), 200)
        header = self.table.horizontalHeader()
        header.setMinimumSectionSize(30)
        header.setStretchLastSection(False)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.table.setSortingEnabled(True)
        self.table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
        self.map, self.brain = ContactMap(), Brain(session, self)
        self.measure = unfocused(QComboBox(), 80)
        self.measure.addItems(list(MEASURES))
        self.export = button("Export…", self._ask_to_export, "This table as CSV or TSV")
        left = column((self.table, 1), self.hint)
        middle = column((self.map, 1), row((self.measure, 1), self.export))
        fill(self, row((left, 4), (middle, 3), (self.brain, 4)))
        self.measure.currentIndexChanged.connect(self._show_maps)
        self.table.clicked.connect(self._go_to_row)
        self.map.chosen.connect(session.viewport.show_channel)
        for signal in (session.marks.changed, session.viewport.restyled):
            signal.connect(self.refresh_soon)

    def refresh(self) -> None:
        session, index = self.session, self.session.marks
        if self._recording is not session.recording:
            self._recording, self._known = session.recording, {}
        accepted, waiting = index.with_status(Status.ACCEPTED), index.with_status(Status.CANDIDATE)
        keys = index.keys[accepted if accepted.any() else waiting].tolist()
        interictal = session.spans.interictal
        marks = interictal.among([session.review.marks[key] for key in keys])
        counted = "unreviewed" if waiting.any() and not accepted.any() else "accepted"
        text = f"Counts {len(marks):,} {counted} mark{'' if len(marks) == 1 else 's'}"
        if accepted.any() and waiting.any():
            text += f", and not the {int(waiting.sum()):,} unreviewed"
        recording, known = self._recording, self._known
        if lost := interictal.lost_seconds(recording):
            text += (
                f". Left out: {len(keys) - len(marks):,} in {format_duration(lost)} of seizures "
                "and artefacts"
            )
        self.hint.setText("Counting…")
        self.export.setEnabled(False)
        self.task.start(
            "Counting",
            lambda progress: count_by_contact(recording, marks, progress, known, interictal),
            lambda contacts: self._show(contacts, counted, f"{text}."),
        )

    def _show(self, contacts: tuple[Contact, ...], counted: str, text: str) -> None:
        self.hint.setText(text if contacts else "This recording has no intracranial channels.")
        self.export.setEnabled(bool(contacts))
        self._counted = counted
        if contacts == self.contacts:
            return
        self.contacts, scrolled = contacts, self.table.verticalScrollBar().value()
        self._rows.setRowCount(0)
        places = {contact: place for place, contact in enumerate(contacts)}
        for c in dict.fromkeys([*busiest_first(contacts), *contacts]):  # the order of ties
            figures = (c.count, c.per_minute, c.amplitude, c.leads)
            texts = (c.name, *("" if value is None else figure(value) for value in figures))
            items = [QStandardItem(text) for text in texts]
            for item, value in zip(items, (places[c], *figures), strict=True):
                item.setData(float(value or 0), _SORT_ROLE)
            self._rows.appendRow(items)
        header = self.table.horizontalHeader()
        self._rows.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self.table.verticalScrollBar().setValue(scrolled)
        self._show_maps()

    def _show_maps(self) -> None:
        measure = MEASURES[self.measure.currentText()]
        values = measure.of(self.contacts)
        self.map.show_values(self.contacts, values, measure.unit)
        self.brain.view.show_values(values, measure.unit)

    def _go_to_row(self, index: QModelIndex) -> None:
        self.session.viewport.show_channel(index.siblingAtColumn(0).data())

    def _ask_to_export(self) -> None:
        suggested = self.session.suggest("-contacts.csv")
        if path := ask_to_write(self, "Export the table", "Tables (*.csv *.tsv)", suggested):
            write_contacts(self.session.recording, self.contacts, path, self._counted)
            self.session.said.emit(f"Saved {path}")
