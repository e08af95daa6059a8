"""Small widgets and list helpers that several panels share."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QFont, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QMenu,
    QPushButton,
    QSlider,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ied_viewer.algorithms.arrays import Bools

_WHEEL_NOTCH = 120

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)
# A widget, a nested layout, either with its stretch, or None for empty space.
Part = QWidget | QBoxLayout | tuple[QWidget | QBoxLayout, int] | None


def row(*parts: Part) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts)


def column(*parts: Part) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts)


def fill(widget: QWidget, layout: QBoxLayout, margin: int = 4) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)


def emphasised(font: QFont, *, bold: bool = True, scale: float = 1.0) -> QFont:
    """A font, not a style sheet, since styled widgets stop following the theme."""
    result = QFont(font)
    result.setBold(bold)
    result.setPointSizeF(font.pointSizeF() * scale)
    return result


def unfocused(widget: W, least_width: int = 0) -> W:
    """It takes no focus, so Space and the arrows stay with the traces."""
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.setMinimumWidth(least_width)
    return widget


def slider(last: int) -> QSlider:
    result = unfocused(QSlider(Qt.Orientation.Horizontal))
    result.setMaximum(last)
    result.setPageStep(max(last // 20, 1))
    return result


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    result = unfocused(QPushButton(text))
    result.setToolTip(tip)
    result.clicked.connect(lambda: action())
    return result


def add_choices(
    menu: QMenu, choices: Mapping[str, T], current: T, chosen: Callable[[T], object]
) -> None:
    for text, value in choices.items():
        action = menu.addAction(text)
        action.setCheckable(True)
        action.setChecked(value == current)
        action.triggered.connect(lambda _=False, value=value: chosen(value))


def wheel_turn(event: QWheelEvent) -> tuple[float, bool]:
    """The notches, and whether they were sideways or with Shift."""
    turn = event.angleDelta()
    across = abs(turn.x()) > abs(turn.y())
    shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
    return (turn.x() if across else turn.y()) / _WHEEL_NOTCH, across or shifted


def fill_dialog(dialog: QDialog, title: str, *parts: Part) -> QDialogButtonBox:
    """Lay the parts out above OK and Cancel."""
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    layout = column(*parts, buttons)
    layout.setSpacing(10)
    fill(dialog, layout, 12)
    return buttons


def row_table(model: QAbstractItemModel) -> QTableView:
    table = QTableView()
    table.setModel(model)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 5)
    header = table.horizontalHeader()
    header.setStretchLastSection(True)
    header.setHighlightSections(False)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    return table


def selected_rows(view: QAbstractItemView) -> list[int]:
    """From the ranges, as asking for each index takes seconds with 50,000 rows."""
    selection = view.selectionModel().selection()
    ranges = [selection.at(position) for position in range(selection.size())]
    return list(dict.fromkeys(r for part in ranges for r in range(part.top(), part.bottom() + 1)))


def select_rows(view: QAbstractItemView, chosen: Bools) -> None:
    model, selection = view.model(), QItemSelection()
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2).tolist()
    for first, end in edges:
        selection.select(model.index(first, 0), model.index(end - 1, 0))
    flags = QItemSelectionModel.SelectionFlag
    view.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)
    if edges:
        view.selectionModel().setCurrentIndex(model.index(edges[0][0], 0), flags.NoUpdate)


def _filled(layout: QBoxLayout, parts: tuple[Part, ...]) -> QBoxLayout:
    layout.setSpacing(4)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        else:
            layout.addLayout(item, stretch)
    return layout
