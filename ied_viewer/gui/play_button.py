"""Auto-paging for the mouse: one button, with the speeds in its menu."""

from PySide6.QtWidgets import QMenu, QToolButton

from ied_viewer.gui.auto_pager import PAGES_PER_SECOND, AutoPager, speed_in_words
from ied_viewer.gui.widgets import add_choices, unfocused


class PlayButton(QToolButton):
    def __init__(self, pager: AutoPager) -> None:
        super().__init__()
        self._pager = pager
        unfocused(self)
        self.setFixedSize(44, 30)
        self.setToolTip("Start or stop auto-paging (P)")
        self.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.setMenu(QMenu(self))
        self.menu().aboutToShow.connect(self._list_speeds)
        self.clicked.connect(lambda: pager.toggle())
        pager.changed.connect(self._show)
        self._show()

    def _list_speeds(self) -> None:
        self.menu().clear()
        speeds = {speed_in_words(speed): speed for speed in PAGES_PER_SECOND}
        add_choices(self.menu(), speeds, self._pager.speed, self._pager.set_speed)

    def _show(self) -> None:
        self.setText("■" if self._pager.direction else "►")
