"""Paging, gain, montages and channels."""

from dataclasses import replace

from ied_viewer.gui.dialogs.calibration import CalibrationDialog
from ied_viewer.gui.dialogs.channels import ChannelsDialog
from ied_viewer.gui.dialogs.details import DetailsDialog
from ied_viewer.gui.dialogs.go_to import GoToDialog
from ied_viewer.gui.dialogs.montages import MontageDialog
from ied_viewer.gui.display_choices import PAGE_SECONDS, stepped
from ied_viewer.gui.session import Session
from ied_viewer.gui.traces.view import ROW_HEIGHTS, TraceView


class DisplayCommands:
    def __init__(self, session: Session, traces: TraceView) -> None:
        self._session, self._view, self._traces = session, session.viewport, traces

    def turn(self, pages: int) -> None:
        self._view.turn(pages)

    def nudge(self, seconds: float) -> None:
        self._view.go_to(self._view.start + seconds)

    def jump(self, fraction: float) -> None:
        self._view.jump_to(fraction * self._session.recording.duration)

    def retrace(self, step: int) -> None:
        if not self._view.retrace(step):
            self._session.said.emit(f"There is no jump to go {'back' if step < 0 else 'on'} to.")

    def ask_for_time(self) -> None:
        GoToDialog(self._view, self._traces).open()

    def toggle_clean(self) -> None:
        self._view.set_clean(not self._view.is_clean)

    def reset_single_traces(self) -> None:
        self._view.set_own_settings({})

    def scroll(self, screens: int) -> None:
        bar = self._traces.verticalScrollBar()
        bar.setValue(bar.value() + screens * bar.pageStep())

    def step_gain(self, steps: int) -> None:
        self._view.step_gain(steps)

    def step_page(self, steps: int) -> None:
        seconds = stepped(PAGE_SECONDS, self._view.seconds, steps)
        self._view.adjust(page_seconds=seconds, mm_per_second=0.0)

    def step_rows(self, steps: int) -> None:
        height = self._traces.page_layout().row_height
        self._traces.least_row_height = stepped(ROW_HEIGHTS, height, steps)
        self._traces.refit()

    def step_montage(self, steps: int) -> None:
        names = list(self._view.montages)
        self._view.set_montage(names[(names.index(self._view.montage_name) + steps) % len(names)])

    def hide_trace(self, name: str) -> None:
        self._view.set_hidden(self._view.hidden | {name})
        self._session.said.emit(
            f"{name} is hidden. View > Show the hidden channels brings it back."
        )

    def show_hidden(self) -> None:
        self._view.set_hidden(set())

    def set_bad(self, name: str, bad: bool) -> None:
        channels = self._session.recording.channels
        self._session.correct_channels(
            [replace(c, bad=bad) if c.name == name else c for c in channels]
        )

    def edit_channels(self) -> None:
        ChannelsDialog(self._session, self._traces).open()

    def edit_montages(self) -> None:
        MontageDialog(self._session, self._traces).open()

    def show_details(self) -> None:
        DetailsDialog(self._session, self._traces).show()

    def calibrate(self) -> None:
        CalibrationDialog(self._view, self._traces.pixels_per_mm, self._traces).open()
