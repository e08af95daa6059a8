"""Who the recording's header says the patient is. Only the report asks, and nothing stores it."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.export import header_if_readable
from ied_viewer.recording import Recording
from ied_viewer.recording.formats.companions import read_sections, settings_in
from ied_viewer.recording.text import decode_text

_EDF_PLUS = re.compile(r"(\S+) ([MFX]) (X|\d\d-[A-Za-z]{3}-\d{4}) (\S+)(?: .*)?")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY, _YEAR = r"\d\d?(?:st|nd|rd|th|\.)?", r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"(?<!\d)(?:{_YEAR}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\1(?:{_YEAR}|\d\d)"
    rf"|(?:{_DAY}[- ]?{_MONTH}|{_MONTH} {_DAY}),?[- ]?{_YEAR})(?!\d)",
    re.IGNORECASE,
)
_SEXES = {"M": "male", "F": "female"}


class Patient(NamedTuple):
    """What the header does not say is empty."""

    name: str = ""
    code: str = ""
    sex: str = ""
    born: str = ""

    def __repr__(self) -> str:
        return "Patient(…)"

    def in_words(self) -> str:
        parts = (
            self.name,
            self.code and f"ID {self.code}",
            self.sex,
            self.born and f"born {self.born}",
        )
        return ", ".join(filter(None, parts))

    def removed_from(self, text: str) -> str:
        """With X for each word of the name and for the code, and without dates.

        Plain EDF has the number and the birthday in the name. A date has too many spellings to
        look for one, so all go.
        """
        text = _DATE.sub("X", text)
        words = [*re.findall(r"[^\W\d_]{2,}|\d{4,}", self.name), self.code, self.born]
        for word in sorted(filter(None, words), key=len, reverse=True):
            whole = (
                rf"(?<![^\W_]){re.escape(word)}(?![^\W_])" if word.isascii() else re.escape(word)
            )
            text = re.sub(whole, "X", text, flags=re.IGNORECASE)
        return text


def patient_of(recording: Recording) -> Patient:
    """From EDF, BDF, Nihon Kohden, Persyst and Micromed files."""
    if header := header_if_readable(recording):
        return _from_edf(decode_text(header.fixed[8:88]).strip(" \0"))
    readers = {".pnt": _from_nihon_kohden, ".lay": _from_persyst, ".trc": _from_micromed}
    for file in recording.files:
        if read := readers.get(file.suffix.lower()):
            with suppress(OSError, IedViewerError):
                return read(file)
    return Patient()


def _from_edf(text: str) -> Patient:
    """EDF+ has four subfields, with X for unknown. Plain EDF has free text."""
    if not (parts := _EDF_PLUS.fullmatch(text)):
        return Patient(name=text if text.strip("X ") else "")
    code, sex, born, name = ("" if part == "X" else part for part in parts.groups())
    with suppress(ValueError):
        day, month, year = born.split("-")
        born = f"{year}-{_MONTHS.index(month.upper()) + 1:02}-{day}"
    return Patient(name.replace("_", " "), code, _SEXES.get(sex, ""), born)


def _from_nihon_kohden(path: Path) -> Patient:
    stored = _first_bytes(path, 0x66A)
    code, name, born = (
        _text(stored[at : at + n]) for at, n in ((0x604, 10), (0x62E, 20), (0x660, 10))
    )
    return Patient(name, code, "", born.replace("/", "-"))


def _from_persyst(path: Path) -> Patient:
    stored = settings_in(read_sections(path).get("patient", []))
    first, last, code, sex, born = (
        _text(stored.get(key, b"")) for key in ("first", "last", "id", "sex", "birthdate")
    )
    born = born if re.search(r"\d", born) else ""
    return Patient(f"{first} {last}".strip(), code, _SEXES.get(sex[:1].upper(), ""), born)


def _from_micromed(path: Path) -> Patient:
    stored = _first_bytes(path, 106)
    return Patient(f"{_text(stored[86:106])} {_text(stored[64:86])}".strip())


def _first_bytes(path: Path, count: int) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def _text(stored: bytes) -> str:
    return decode_text(stored.split(b"\0")[0]).strip()
