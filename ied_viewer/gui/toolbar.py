"""The toolbar: montage, gain, time base, filters, detector, progress and export."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QProgressBar, QSizePolicy, QToolBar, QWidget

from ied_viewer.detectors.registry import grouped_entries
from ied_viewer.gui.commands.detection import DetectionCommands
from ied_viewer.gui.display_choices import FILTERS, GAINS, PAGE_SECONDS, choice_in_words
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import button, emphasised, unfocused
from ied_viewer.recording import ChannelType
from ied_viewer.recording.clock import format_duration

_SPEEDS = (15, 30, 60)


class Toolbar(QToolBar):
    def __init__(
        self,
        session: Session,
        detection: DetectionCommands,
        open_file: Callable[[], None],
        export: Callable[[], None],
    ) -> None:
        super().__init__("Toolbar", movable=False)
        self._session, self._detection, view = session, detection, session.viewport
        self.addWidget(button("Open", open_file))
        self.addSeparator()
        self.montage = self._picker("Montage (M)", {}, view.set_montage)
        self.gains = {
            kind: self._picker(
                f"Gain of {kind} channels (Up, Down)",
                {choice_in_words("gain", gain): gain for gain in GAINS},
                partial(view.set_gain, kind),
            )
            for kind in (ChannelType.SCALP, ChannelType.INTRACRANIAL)
        }
        lengths = {f"{s} s": {"page_seconds": s, "mm_per_second": 0} for s in PAGE_SECONDS}
        speeds = {f"{speed} mm/s": {"mm_per_second": speed} for speed in _SPEEDS}
        self.time_base = self._picker("Time base", lengths | speeds, lambda x: view.adjust(**x))
        self.filters = {
            name: self._picker(
                tip,
                {choice_in_words(name, hz): {name: hz} for hz in values},
                lambda setting: view.adjust(**setting),
            )
            for name, (tip, values) in FILTERS.items()
        }
        self.addSeparator()
        self.detector = self._picker("Detector", {}, detection.select)
        self._list_detectors()
        self.detect = button("Detect", detection.detect, "Find discharges (Ctrl+D)")
        self.detect.setFont(emphasised(self.detect.font()))
        self.progress = unfocused(QProgressBar(maximum=1000), 90)
        self.cancel = button("Cancel", detection.cancel, "Stop (Esc)")
        learn = button("Learn", detection.learn, "Learn from my review, and rank again (Ctrl+L)")
        self._idle = [self.addWidget(self.detect), self.addWidget(learn)]
        self._busy = [self.addWidget(self.progress), self.addWidget(self.cancel)]
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._idle.append(self.addWidget(spacer))
        self.addWidget(button("Export", export, "Export the marks (Ctrl+E)"))
        view.restyled.connect(self._show_settings)
        session.task.changed.connect(self._show_task)
        self._show_settings()
        self._show_task()

    def _picker(
        self, tip: str, items: Mapping[str, Any], chosen: Callable[[Any], None]
    ) -> QComboBox:
        picker = unfocused(QComboBox(maxVisibleItems=30))
        picker.setToolTip(tip)
        picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        picker.addItems(list(items))
        picker.textActivated.connect(lambda text: chosen(items.get(text, text)))
        picker.addAction(self.addWidget(picker))
        return picker

    def _list_detectors(self) -> None:
        model = QStandardItemModel(self)
        for title, entries in grouped_entries().items():
            heading = QStandardItem(title)
            heading.setEnabled(False)
            model.appendRow(heading)
            for entry in entries:
                item = QStandardItem(entry.name)
                item.setToolTip(entry.summary)
                item.setFont(emphasised(item.font(), bold=entry.featured))
                model.appendRow(item)
        self.detector.setModel(model)
        self.detector.view().setMinimumWidth(self.detector.sizeHint().width())
        self.detector.setFixedWidth(self.fontMetrics().horizontalAdvance("least-squares") + 34)

    def _show_settings(self) -> None:
        view, settings = self._session.viewport, self._session.settings
        self.montage.clear()
        self.montage.addItems(list(view.montages))
        self.montage.setCurrentText(view.montage_name)
        shown = {trace.active.type for chain in view.montage for trace in chain}
        for kind, picker in self.gains.items():
            picker.actions()[0].setVisible(kind in shown)
            picker.setCurrentText(choice_in_words("gain", view.gains.get(kind, 0)))
        speed = settings.mm_per_second
        self.time_base.setCurrentText(f"{speed:g} mm/s" if speed else f"{view.seconds:g} s")
        for name, hertz in view.filters.items():
            self.filters[name].setCurrentText(choice_in_words(name, hertz))
        self.detector.setCurrentText(self._detection.detector)

    def _show_task(self) -> None:
        task = self._session.task
        for actions, visible in ((self._idle, not task.running), (self._busy, task.running)):
            for action in actions:
                action.setVisible(visible)
        left = task.seconds_left
        self.progress.setValue(round(1000 * task.fraction))
        self.progress.setFormat(
            "%p%" if left is None else f"%p%, {format_duration(int(left) + 1)} left"
        )
