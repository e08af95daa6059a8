"""Making a millimetre on screen a true millimetre, where the screen misreports its size."""

from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QFrame, QWidget

from ied_viewer.gui.messages import plain_label
from ied_viewer.gui.viewport import Viewport
from ied_viewer.gui.widgets import fill_dialog

_BAR_PIXELS = 400


class CalibrationDialog(QDialog):
    def __init__(self, view: Viewport, pixels_per_mm: float, parent: QWidget) -> None:
        super().__init__(parent)
        bar = QFrame()
        bar.setFixedSize(_BAR_PIXELS, 14)
        bar.setStyleSheet("background: palette(highlight)")
        self.length = QDoubleSpinBox(minimum=20, maximum=400, decimals=1, suffix=" mm")
        self.length.setValue(_BAR_PIXELS / pixels_per_mm)
        hint = plain_label("Hold a ruler to the bar and enter its length.")
        fill_dialog(self, "Calibrate the screen", hint, bar, self.length)
        self.accepted.connect(lambda: view.adjust(pixels_per_mm=_BAR_PIXELS / self.length.value()))
