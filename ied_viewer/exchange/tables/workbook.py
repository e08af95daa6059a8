"""The cells of an .xlsx workbook, as text."""

import io
import warnings
import zipfile
from datetime import datetime, time, timedelta
from typing import Any

from ied_viewer.errors import IedViewerError

_MAX_UNPACKED_BYTES = 2**30
_EXCEL_ROWS = 2**20


def read_sheets(name: str, stored: bytes) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet. A formula gives its saved value, and is never run."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(stored)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise ValueError("it unpacks to more than 1 GB")
        with warnings.catch_warnings(action="ignore"):  # about styles that openpyxl lacks
            book = openpyxl.load_workbook(io.BytesIO(stored), read_only=True, data_only=True)
            return {s.title: _rows(s) for s in book.worksheets if s.sheet_state == "visible"}
    except Exception as error:  # a damaged workbook fails in the zip, XML and cell readers alike
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise IedViewerError(
            f"{name} cannot be read as an .xlsx workbook ({cause}). Save it as .xlsx or CSV."
        ) from error


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs state a wrong size
    rows: list[list[str]] = []
    for row in sheet.iter_rows(values_only=True):
        if len(rows) == _EXCEL_ROWS:
            raise ValueError("it has more rows than a sheet can hold")
        rows.append([_text(value) for value in row])
    return rows


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime | time):
        return value.isoformat()
    return "" if value is None else str(value)
