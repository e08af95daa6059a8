"""Electrode positions from a BIDS `electrodes.tsv`."""

import os
from collections.abc import Sequence
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.importing import reading
from ied_viewer.exchange.plain_text import from_cell, straight_primes
from ied_viewer.exchange.tables.decoding import plain_words
from ied_viewer.exchange.tables.numbers import NumberReader
from ied_viewer.exchange.tables.reading import quoted, read_table

_NAME_HEADERS = ("name", "electrodename", "channelname", "contact", "label", "channel", "electrode")
_FILLERS = {"mm", "cm", "m", "mni", "coord", "coordinate", "pos", "position"}
# No head is a metre across in millimetres, the smallest unit in use.
_LARGEST = 999.0


def read_electrodes(
    path: str | os.PathLike[str], *, encoding: str | None = None
) -> dict[str, tuple[float, float, float]]:
    """x, y and z by name, in the file's unit and order. Rows without a position are skipped."""
    file = Path(path)
    with reading(file):
        table = read_table(
            file, lambda row: len(_columns(row)), "name, x, y and z", encoding=encoding
        )
    name_column, *axes = _columns(table.header)
    numbers = NumberReader(table, axes)
    positions: dict[str, tuple[float, float, float]] = {}
    for index, row in enumerate(table.rows):
        x, y, z = (numbers.read(index, axis, largest=_LARGEST) for axis in axes)
        if x is None or y is None or z is None:
            continue
        if not (name := straight_primes(from_cell(row[name_column]))):
            raise table.error(index, "the electrode has no name. Give one, or remove the row.")
        if positions.setdefault(name, (x, y, z)) != (x, y, z):
            raise table.error(index, f"{quoted(name)} has a second position. Remove one.")
    if not positions:
        raise IedViewerError(f"{file.name} gives no electrode an x, a y and a z. Add them.")
    return positions


def _columns(header: Sequence[str]) -> list[int]:
    """Where the name, x, y and z are; nothing unless all four are there."""
    words = ["".join(w for w in plain_words(cell[:80]) if w not in _FILLERS) for cell in header]
    wanted = [next((name for name in _NAME_HEADERS if name in words), "name"), "x", "y", "z"]
    return [words.index(name) for name in wanted] if set(wanted) <= set(words) else []
