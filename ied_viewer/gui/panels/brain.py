"""The brain with its controls, as several panels show it."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QMenu, QPushButton, QSizePolicy, QWidget

from ied_viewer.analysis.brain.picture import VIEWS, best_view
from ied_viewer.exchange.anatomy.coordinates import Space
from ied_viewer.gui.dialogs.files import ask_to_read
from ied_viewer.gui.messages import plain_label, plain_tip
from ied_viewer.gui.panels.anatomy_model import AnatomyModel
from ied_viewer.gui.panels.brain_view import BrainView
from ied_viewer.gui.session import Session
from ied_viewer.gui.widgets import column, emphasised, fill, row, unfocused
from ied_viewer.recording import ChannelType

_SPACES = {
    "As coordsystem.json says": None,
    "MNI152, on the template": Space.MNI152,
    "MNI305 (fsaverage), on the template": Space.MNI305,
    "The MRI's (scanner RAS, ACPC)": Space.SCANNER,
    "The surface's own (surface RAS)": Space.SURFACE,
}
_TABLES = "Tables (*.tsv *.csv *.txt *.xlsx);;All files (*)"
_SURFACES = "FreeSurfer or GIFTI (lh.* rh.* *.gii *.gii.gz);;All files (*)"


class Brain(QWidget):
    """Hidden while the recording has no intracranial channel. Give values to its `view`."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self.model = session, AnatomyModel.of(session)
        self.view = BrainView()
        self.views = unfocused(QComboBox(placeholderText="Turned"), 70)
        self.views.addItems(list(VIEWS))
        self.see_through = unfocused(QCheckBox("See-through"), 40)
        self.see_through.setChecked(True)
        self.warning = plain_label(wrap=True)
        self.warning.setFont(emphasised(self.font(), bold=False, scale=0.9))
        self.warning.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._files = unfocused(QPushButton("Anatomy"), 60)
        self.menu = QMenu(self)
        self._files.setMenu(self.menu)
        controls = row((self.views, 1), self.see_through, self._files)
        fill(self, column((self.view, 1), self.warning, controls), 0)
        self.views.textActivated.connect(self.look_from)
        self.see_through.toggled.connect(self._set_see_through)
        self.view.turned.connect(lambda: self.views.setCurrentIndex(-1))
        self.view.chosen.connect(session.viewport.show_channel)
        self.model.changed.connect(self._show_anatomy)
        self.look_from("Inferior")
        self._show_anatomy()

    def look_from(self, name: str) -> None:
        self.views.setCurrentText(name)
        self.view.view, self.view.zoom = VIEWS[name], 1.0
        self.view.update()

    def _set_see_through(self, wanted: bool) -> None:
        self.view.see_through = wanted
        self.view.update()

    def _show_anatomy(self) -> None:
        anatomy = self.model.anatomy
        self.setVisible(bool(self._session.recording.eeg_channels(ChannelType.INTRACRANIAL)))
        if anatomy and anatomy is not self.view.anatomy:
            self.look_from(best_view(anatomy))
        self.view.anatomy, self.view.notice = anatomy, self.model.status
        self.view.update()
        for control in (self.views, self.see_through):
            control.setEnabled(anatomy is not None)
        warnings = anatomy.warnings if anatomy else ()
        more = f" (and {len(warnings) - 1} more: point here)" if warnings[1:] else ""
        self.warning.setText(f"⚠ {warnings[0]}{more}" if warnings else "")
        self.warning.setToolTip(plain_tip("\n".join(warnings)))
        self.warning.setVisible(bool(warnings))
        self._fill_menu()

    def _fill_menu(self) -> None:
        model, menu = self.model, self.menu
        menu.clear()
        if model.anatomy:
            menu.addAction(model.anatomy.description).setEnabled(False)
        menu.addAction("Contact positions…", self._ask_for_electrodes)
        menu.addAction("The patient's surface…", self._ask_for_surface)
        forget = partial(model.choose, electrodes=None, surface=None, space=None)
        menu.addAction("Forget these choices", lambda: forget())
        menu.addSection("Coordinates")
        for text, space in _SPACES.items():
            action = menu.addAction(text)
            action.setCheckable(True)
            action.setChecked(space is model.choice.space)
            action.triggered.connect(lambda _=False, space=space: model.choose(space=space))

    def _ask_for_electrodes(self) -> None:
        if path := ask_to_read(self, "Contact positions", _TABLES, self._session.folder):
            self.model.choose(electrodes=path, space=None)

    def _ask_for_surface(self) -> None:
        if path := ask_to_read(self, "Either hemisphere", _SURFACES, self._session.folder):
            self.model.choose(surface=path)
