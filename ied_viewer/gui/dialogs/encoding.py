"""The code page of a recording's notes and labels."""

from collections.abc import Callable

from PySide6.QtWidgets import QInputDialog, QWidget

from ied_viewer.recording.text import CODE_PAGES


def ask_for_codec(parent: QWidget, chosen: str | None, use: Callable[[str | None], None]) -> None:
    """None leaves it to the guess."""
    codecs = {"Guess": None} | {f"{name} ({codec})": codec for codec, name in CODE_PAGES.items()}
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Text encoding")
    dialog.setLabelText("Read notes and labels that are not UTF-8 as:")
    dialog.setComboBoxItems(list(codecs))
    dialog.setTextValue(next((text for text in codecs if codecs[text] == chosen), "Guess"))
    dialog.textValueSelected.connect(lambda text: use(codecs[text]))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
