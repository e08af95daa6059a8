"""Finding the header and the rows of a delimited text file or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.placement import check_count
from ied_viewer.exchange.tables.decoding import decode_table
from ied_viewer.exchange.tables.workbook import read_sheets

# How many columns a row names, if it could be the header; else 0.
HeaderTest = Callable[[Sequence[str]], int]

_DELIMITERS = "\t;,| "
_TITLE_ROWS = 100
_MAX_BYTES = 512 * 2**20
# Not `#REF!`, `####` or `#12`, which are cells.
_COMMENT = re.compile(r"#$|#+\s|#+.[a-z]")
_UNIT = re.compile(r"[\[(]?(m?s|sec|seconds|min|samples|[mc]m|%|[µu]V|hh:mm:ss\S*?|-?)[\])]?", re.I)
_LINE_OF_DATA = re.compile(r"^[^#\d\n]*\d.*", re.M)
_NUMERIC = re.compile(r"\s*[+-]?[\d.:]*\d[\d.:]*\s*")


@dataclass(frozen=True)
class Table:
    """`rows` are as wide as `header`. `numbers` are their row numbers in a spreadsheet."""

    name: str
    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    delimiter: str = ""

    def column(self, position: int) -> list[str]:
        return [row[position] for row in self.rows]

    def error(self, index: int, message: str) -> IedViewerError:
        return _row_error(self.name, self.numbers[index], message)


def quoted(cell: str) -> str:
    """A cell for a one-line message."""
    text = cell.strip()
    return repr(text if len(text) <= 40 else text[:40] + "…")


def read_table(
    path: Path, header_test: HeaderTest, wanted: str, *, encoding: str | None = None, lone: str = ""
) -> Table:
    """`wanted` describes the header. `lone` heads a file that is one bare column of numbers."""
    stored = _read_bytes(path)
    if stored.startswith(b"PK\x03\x04"):
        sheets = read_sheets(path.name, stored)
        found = {title: rows for title, rows in sheets.items() if _header(rows, header_test)}
        if len(found) > 1:
            raise IedViewerError(
                f"{path.name} has a list on several sheets ({', '.join(found)}). "
                "Save the one you want as CSV."
            )
        delimiter, rows = "", iter(next(iter((found or sheets).values()), []))
    else:
        text = decode_table(path.name, stored, encoding)
        if '"' not in text:  # each line is then a row, which is quick to count
            check_count(path.name, sum(1 for _ in _LINE_OF_DATA.finditer(text)) - _TITLE_ROWS)
        delimiter = _delimiter(text[:100_000], header_test)
        rows = _split(path.name, text, delimiter)
    top = list(islice(rows, _TITLE_ROWS))
    if best := _header(top, header_test):
        header, skipped = top[best[1]], best[1] + 1
    elif lone and _is_bare_column(top):
        header, skipped = [lone], 0
    elif any(map(_has_content, top)):
        raise IedViewerError(f"{path.name} has no header row that names {wanted}. Add one.")
    else:
        raise IedViewerError(f"{path.name} is empty. Choose a file that lists {wanted}.")
    if units := _units(top[skipped : skipped + 1]):
        header = [" ".join(pair) for pair in zip(header, units + [""] * len(header), strict=False)]
        skipped += 1
    table = Table(path.name, header, [], [], delimiter)
    for part, first in ((top[skipped:], skipped + 1), (rows, len(top) + 1)):
        _add_rows(table, enumerate(part, first))
    return table


def _read_bytes(path: Path) -> bytes:
    if path.stat().st_size > _MAX_BYTES:
        raise IedViewerError(f"{path.name} is over 512 MB, the limit for a table. Split it.")
    stored = path.read_bytes()
    if stored.startswith(b"\xd0\xcf\x11\xe0"):
        raise IedViewerError(
            f"{path.name} is an old or password-protected workbook. Save it as .xlsx or CSV."
        )
    return stored


def _header(rows: Sequence[list[str]], test: HeaderTest) -> tuple[tuple[int, ...], int] | None:
    """The merit and position of the likeliest header. A title may hold `Start, 10:00` too."""
    rated = [
        ((not any(map(_NUMERIC.fullmatch, row)), named), position)
        for position, row in enumerate(rows[:_TITLE_ROWS])
        if (named := test(row))
    ]
    return max(rated, key=lambda entry: entry[0], default=None)


def _delimiter(beginning: str, test: HeaderTest) -> str:
    def merit(delimiter: str) -> tuple[int, ...]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(_reader(beginning, delimiter, strict=False), _TITLE_ROWS))
        best = _header(rows, test)
        if best is None or (delimiter == " " and best[0][1] < 2):
            return ()
        return (delimiter != " ", *best[0], len(rows[best[1]]))

    return max(_DELIMITERS, key=merit)


def _reader(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _split(name: str, text: str, delimiter: str) -> Iterator[list[str]]:
    done = 0
    with suppress(csv.Error):
        for row in _reader(text, delimiter, strict=True):
            yield row
            done += 1
        return
    # Quotes typed by hand are harmless, unless one stays open and swallows the rows below it.
    with suppress(csv.Error):
        for row in islice(_reader(text, delimiter, strict=False), done, None):
            if any("\n" in cell or "\r" in cell for cell in row):
                break
            yield row
            done += 1
        else:
            return
    raise _row_error(name, done + 1, "a quotation mark is not closed. Close or remove it.")


def _units(rows: list[list[str]]) -> list[str]:
    """The cells of a row that holds nothing but units, as some programs put under the header."""
    cells = [cell.strip() for row in rows for cell in row]
    return cells if any(cells) and all(map(_UNIT.fullmatch, cells)) else []


def _has_content(row: list[str]) -> bool:
    joined = "".join(row).strip()
    return bool(joined) and not _COMMENT.match(joined)


def _is_bare_column(rows: list[list[str]]) -> bool:
    filled = [[cell for cell in row if cell.strip()] for row in rows if _has_content(row)]
    return bool(filled) and all(len(row) == 1 and _NUMERIC.fullmatch(row[0]) for row in filled)


def _add_rows(table: Table, rows: Iterable[tuple[int, list[str]]]) -> None:
    width = len(table.header)
    for number, row in rows:
        if row == table.header or not _has_content(row):
            continue
        if len(row) != width:
            if "".join(row[width:]).strip():
                raise _row_error(
                    table.name,
                    number,
                    f"it has {len(row)} cells, and the header has {width}. "
                    "Put quotation marks around text or numbers that hold the separator.",
                )
            row = row[:width] + [""] * (width - len(row))
        table.rows.append(row)
        table.numbers.append(number)
        check_count(table.name, len(table.rows))


def _row_error(name: str, number: int, message: str) -> IedViewerError:
    return IedViewerError(f"{name}, row {number}: {message}")
