"""Numbers with a decimal point or a decimal comma, and perhaps with grouped digits."""

import math
import re
import unicodedata
from collections.abc import Iterable

from ied_viewer.exchange.plain_text import is_missing
from ied_viewer.exchange.tables.reading import Table, quoted

_WITH_DECIMAL_MARK = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_AS_PYTHON = {
    ".": str.maketrans("", "", ", '’"),
    ",": str.maketrans(",", ".", ". '’"),
}
_SURELY_GROUPED = re.compile(r"\d[.,]\d{3}[.,]\d")
_SUFFIX = re.compile(r"(.*[\d.])\s*([a-z%]+)", re.I)


class NumberReader:
    """Reads `1,234` or `1.234` as the table's other numbers are written, and never guesses."""

    def __init__(self, table: Table, columns: Iterable[int]) -> None:
        self._table = table
        cells = {cell for position in columns for cell in table.column(position)}
        self._grouped = any(_SURELY_GROUPED.search(cell) for cell in cells)
        readings = (_readings(_without_suffix(cell)[0]) for cell in cells)
        self._marks = {next(iter(found)) for found in readings if len(found) == 1}
        if not self._marks:
            # Semicolons separate cells where the comma is taken as the decimal mark.
            self._marks = {","} if table.delimiter == ";" and "," in "".join(cells) else set()

    def read(
        self,
        index: int,
        position: int,
        suffixes: dict[str, float] | None = None,
        *,
        scale: float = 1.0,
        largest: float = math.inf,
    ) -> float | None:
        """The cell times `scale`, or times the factor of its own unit; None if it is empty.

        A reading above `largest` is ruled out where there are two.
        """
        cell = self._table.rows[index][position]
        if is_missing(cell):
            return None
        text, suffix = _without_suffix(cell)
        factor = (suffixes or {}).get(suffix) if suffix else scale
        readings = _readings(text)
        if factor is None or not readings:
            raise self._table.error(
                index,
                f"{quoted(cell)} under {quoted(self._table.header[position])} is not a number. "
                "Correct or remove the row.",
            )
        values = {mark: value * factor for mark, value in readings.items()}
        possible = {v for v in values.values() if abs(v) <= largest} or {min(values.values())}
        if len(possible) == 1:
            return possible.pop()
        if "." in text and self._marks != {","}:
            return values["."]
        if "," in text and self._marks == {","}:
            return values[","]
        if self._grouped and len(self._marks) == 1:
            return max(possible, key=abs)
        low, high = sorted(readings.values())
        raise self._table.error(
            index,
            f"{quoted(cell)} could mean {low:g} or {high:g}. "
            "Write it with a decimal point and without grouping the digits.",
        )


def _without_suffix(cell: str) -> tuple[str, str]:
    text = cell.strip().removeprefix("'")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    found = None if text[-1:].isdigit() else _SUFFIX.fullmatch(text)
    return (found[1], found[2].lower()) if found else (text, "")


def _readings(text: str) -> dict[str, float]:
    """The value with each decimal mark that the text allows."""
    values = {
        mark: float(text.translate(_AS_PYTHON[mark]))
        for mark, form in _WITH_DECIMAL_MARK.items()
        if form.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}
