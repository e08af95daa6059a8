"""What a row's labels say about it, in whichever columns they stand."""

from collections import Counter
from functools import lru_cache

from ied_viewer.exchange.event_labels import Meaning, meaning_of, status_of_label
from ied_viewer.exchange.plain_text import from_cell
from ied_viewer.exchange.tables.columns import candidates
from ied_viewer.exchange.tables.decoding import plain_words
from ied_viewer.exchange.tables.reading import Table
from ied_viewer.review.mark import Status

_STATUS_WORDS = {
    word: status
    for status, words in {
        Status.ACCEPTED: "accepted accept a yes y true 1 confirmed ok ja oui si ✓ ✔",
        Status.REJECTED: "rejected reject r no n false 0 nein non ✗ ✘",
        Status.CANDIDATE: "candidate unreviewed notreviewed pending undecided unsure ?",
    }.items()
    for word in words.split()
}
_AGAINST = (Meaning.MIMIC, Meaning.SEIZURE, Meaning.OTHER_EVENT, Meaning.BACKGROUND)
_ROWS_SAMPLED = 1000


@lru_cache(maxsize=1024)
def status_word(text: str) -> Status | None:
    return _STATUS_WORDS.get(text) or _STATUS_WORDS.get(
        "".join(plain_words(text.removesuffix(".0"))) if not text.startswith("-") else ""
    )


class LabelReader:
    """`fates` counts the labels that kept a row from being accepted, and what it became."""

    def __init__(self, table: Table) -> None:
        roles = candidates(table.header)
        named = {column.position for columns in roles.values() for column in columns}
        # A focus has any name that its reviewer likes, which says nothing of a row.
        named |= {at for at, title in enumerate(table.header) if title == "focus"}
        unnamed = [at for at in range(len(table.header)) if at not in named]
        self._table = table
        self._positions = [column.position for column in roles.get("label", [])] or [
            at for at in unnamed if self._names_events(at)
        ]
        # Under `spike`, a yes says that it is one. Under `type`, 1 and A are only codes.
        self._questions = {
            at for at in self._positions if meaning_of(table.header[at]) is Meaning.DISCHARGE
        } - {at for at in self._positions if len(plain_words(table.header[at])) > 1}
        self.fates: Counter[tuple[str, Status | None]] = Counter()

    @property
    def has_labels(self) -> bool:
        return bool(self._positions)

    @property
    def asks_of_discharges(self) -> bool:
        return bool(self._questions)

    def label(self, index: int) -> str:
        return self._deciding(index)[1]

    def status(
        self, index: int, stated: Status | None, *, scored: bool, note: str
    ) -> Status | None:
        """`stated` comes from the row's status or score. None is for a row of background."""
        if stated not in (None, Status.ACCEPTED):
            return stated
        position, label = self._deciding(index)
        if (word := status_word(label)) and (position in self._questions or label.lower() == word):
            return stated or word
        status = status_of_label(label)
        if stated and status is not Status.ACCEPTED:
            # A confirmed seizure is still no discharge, whereas a score of 5 to 9 describes one.
            meaning = meaning_of(label)
            holds = meaning is Meaning.DOUBTFUL_DISCHARGE or (scored and meaning is Meaning.UNKNOWN)
            status = stated if holds else Status.CANDIDATE
        elif not (stated or label) and meaning_of(note) in (Meaning.MIMIC, Meaning.SEIZURE):
            label, status = note, Status.CANDIDATE
        if status is not Status.ACCEPTED:
            self.fates[label, status] += 1
        return status

    def _deciding(self, index: int) -> tuple[int, str]:
        """Of several labels, one that speaks against a discharge; else the first that speaks."""
        row = self._table.rows[index]
        labels = [(at, text) for at in self._positions if (text := from_cell(row[at]))]

        def rank(entry: tuple[int, str]) -> tuple[bool, bool]:
            meaning = meaning_of(entry[1])
            return meaning not in _AGAINST, meaning is Meaning.UNKNOWN

        return min(labels, key=rank, default=(-1, ""))

    def _names_events(self, position: int) -> bool:
        """For labels under a header that we do not know. A sleep stage only describes a mark."""
        rows = self._table.rows
        cells = {from_cell(row[position]) for row in rows[:: len(rows) // _ROWS_SAMPLED + 1]}
        telling = {Meaning.DISCHARGE, Meaning.MIMIC, Meaning.SEIZURE}
        return any(meaning_of(cell) in telling for cell in cells)
