"""Electrode positions from a BIDS `electrodes.tsv`."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.importing import reading
from ied_viewer.exchange.plain_text import from_cell, straight_primes
from ied_viewer.exchange.tables.decoding import plain_words
from ied_viewer.exchange.tables.numbers import NumberReader
from ied_viewer.exchange.tables.reading import Table, quoted, read_table

_NAME_HEADERS = ("name", "electrodename", "channelname", "contact", "label", "channel", "electrode")
_PATIENT_HEADERS = ("patient", "patientid", "subject", "subjectid", "participantid")
_FILLERS = {"mm", "cm", "m", "mni", "coord", "coordinate", "pos", "position"}
# No head is a metre across in millimetres, the smallest unit in use.
_LARGEST = 999.0


def read_electrodes(
    path: str | os.PathLike[str], *, encoding: str | None = None, recording_name: str = ""
) -> dict[str, tuple[float, float, float]]:
    """x, y and z by name, in the file's unit and order. Rows without a position are skipped.

    Of a table with several patients, it gives the one that `recording_name` names.
    """
    file = Path(path)
    with reading(file):
        table = read_table(
            file, lambda row: len(_columns(row)), "name, x, y and z", encoding=encoding
        )
    name_column, *axes = _columns(table.header)
    numbers = NumberReader(table, axes)
    positions: dict[str, tuple[float, float, float]] = {}
    for index in _rows_of_patient(table, recording_name):
        row = table.rows[index]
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


def _rows_of_patient(table: Table, recording_name: str) -> Sequence[int]:
    titles = ["".join(plain_words(cell[:80])) for cell in table.header]
    columns = [table.column(titles.index(title)) for title in _PATIENT_HEADERS if title in titles]
    patients = [cell.strip() for cell in columns[0]] if columns else []
    if len(distinct := {*patients} - {""}) < 2:
        return range(len(table.rows))
    whole_word = r"(?<![^\W_]){}(?![^\W_])".format
    named = [p for p in distinct if re.search(whole_word(re.escape(p)), recording_name, re.I)]
    # A bare number could as well be that of the run or the day.
    named = [p for p in named if not p.isdigit() or re.match(rf"\D*{p}(?!\d)", recording_name)]
    if len(named) != 1:
        raise IedViewerError(
            f"{table.name} holds {len(distinct)} patients, and the recording's name does not say "
            "which this is. Save this patient's rows as a table of their own."
        )
    return [index for index, patient in enumerate(patients) if patient == named[0]]


def _columns(header: Sequence[str]) -> list[int]:
    """Where the name, x, y and z are; nothing unless all four are there."""
    words = ["".join(w for w in plain_words(cell[:80]) if w not in _FILLERS) for cell in header]
    wanted = [next((name for name in _NAME_HEADERS if name in words), "name"), "x", "y", "z"]
    return [words.index(name) for name in wanted] if set(wanted) <= set(words) else []
