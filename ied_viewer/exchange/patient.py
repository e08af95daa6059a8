"""Who the recording's header says the patient is. It is shown, and never stored."""

import re
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anonymity import NO_NAME
from ied_viewer.exchange.edf.export import header_if_readable
from ied_viewer.recording import Recording
from ied_viewer.recording.clock import WITHHELD_DATE
from ied_viewer.recording.formats.companions import read_sections, settings_in
from ied_viewer.recording.text import decode_text

_EDF_PLUS = re.compile(r"(\S+) ([MFX]) (X|\d\d-[A-Za-z]{3}-\d{4}) (\S+)(?: .*)?")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY, _YEAR = r"\d\d?(?:st|nd|rd|th|\.)?", r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"(?<!\d)(?:{_YEAR}[-/.]\d\d?[-/.]\d\d?|\d\d? ?([-/.]) ?\d\d? ?\1 ?(?:{_YEAR}|\d\d)"
    rf"|(?:{_DAY}[- ]?{_MONTH}|{_MONTH} {_DAY}),?[- ]?{_YEAR}"
    rf"|{_DAY}[- ]?(?:{'|'.join(_MONTHS)})[- ]?\d\d|{_YEAR}[01]\d[0-3]\d|\d{{4}}{_YEAR})(?!\d)",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{2,}")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_SEXES = {"M": "male", "F": "female"}
_BIRTH_DATES = ("%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%d/%m/%y")
_OLDEST_YEARS = 110


class Patient(NamedTuple):
    """What the header does not say is empty."""

    name: str = ""
    code: str = ""
    sex: str = ""
    born: str = ""

    def __repr__(self) -> str:
        return "Patient(…)"

    def in_words(self, recorded: datetime | None = None) -> str:
        """With the age, if the start of the recording is given."""
        parts = (
            self.name,
            self.code and f"ID {self.code}",
            self.sex,
            self.born and f"born {self.born}",
            self.age_on(recorded.date()) if recorded else "",
        )
        return ", ".join(filter(None, parts))

    def age_on(self, day: date) -> str:
        """Empty if a date is a placeholder, or if its readings give different ages."""
        ages = set()
        for form in _BIRTH_DATES:
            with suppress(ValueError):
                born = datetime.strptime(self.born, form).date()
                if form.endswith("%y") and born > day:
                    born = born.replace(year=born.year - 100)
                ages.add(_age(born, day))
        return ages.pop() if len(ages) == 1 else ""

    def removed_from(self, text: str) -> str:
        """With X for each word of the name and for the code, and without dates.

        Plain EDF has the number and the birthday in the name. A date has too many spellings to
        look for one, so all go.
        """
        text = _DATE.sub("X", text)
        words = _WORD.findall(self.name)
        for word in sorted([*words, self.code, self.born], key=len, reverse=True):
            if len(word) > 1:
                edges = (r"(?<![^\W_])", r"(?![^\W_])") if word.isascii() else ("", "")
                text = re.sub(re.escape(word).join(edges), "X", text, flags=re.IGNORECASE)
        for number in re.findall(r"\d{4,}", f"{self.name} {self.code}"):
            text = re.sub(rf"(?<!\d){'[ /-]*'.join(number)}(?!\d)", "X", text)
        spellings = {spelling for word in words for spelling in _spellings(word)}
        return _WORD.sub(lambda word: "X" if _spellings(word[0]) & spellings else word[0], text)


def patient_of(recording: Recording) -> Patient:
    """From EDF, BDF, Nihon Kohden, Persyst and Micromed files."""
    patient = _as_stored(recording)
    name = " ".join(patient.name.split())
    return patient._replace(name="" if NO_NAME.fullmatch(name) else name)


def _spellings(word: str) -> set[str]:
    """A header is ASCII, so its Mueller or Muller is the Müller of a note."""
    return {anyascii(each).lower() for each in (word, word.lower().translate(_UMLAUTS))}


def _as_stored(recording: Recording) -> Patient:
    if header := header_if_readable(recording):
        return _from_edf(decode_text(header.fixed[8:88]).strip(" \0"))
    readers = {".pnt": _from_nihon_kohden, ".lay": _from_persyst, ".trc": _from_micromed}
    for file in recording.files:
        if read := readers.get(file.suffix.lower()):
            with suppress(OSError, IedViewerError):
                return read(file)
    return Patient()


def _age(born: date, day: date) -> str:
    """Finer for infants, whose normal EEG changes by the week."""
    months = 12 * (day.year - born.year) + day.month - born.month - (day.day < born.day)
    # Anonymisers put in a far past, or the day of the recording.
    if born >= day or months >= 12 * _OLDEST_YEARS or WITHHELD_DATE in (day, born):
        return ""
    if months >= 3:
        return f"aged {months // 12}" if months >= 24 else f"aged {months} months"
    return f"aged {(day - born).days} day{'s' * ((day - born).days != 1)}"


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
    stored, born = _first_bytes(path, 109), ""
    with suppress(ValueError):
        month, day, year = stored[106:]
        born = date(1900 + year, month, day).isoformat()
    return Patient(f"{_text(stored[86:106])} {_text(stored[64:86])}".strip(), born=born)


def _first_bytes(path: Path, count: int) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def _text(stored: bytes) -> str:
    return decode_text(stored.split(b"\0")[0]).strip()
