"""The rows of a table that are spans."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ied_viewer.exchange.csv_export import SPAN_COLUMNS
from ied_viewer.exchange.event_labels import (
    Meaning,
    Tell,
    gives_a_verdict,
    meaning_of,
    mentions_a_discharge,
)
from ied_viewer.exchange.span_labels import SHORTEST_EPOCH, Entry, spans_among
from ied_viewer.exchange.span_text import SPAN_LABELS, span_from_text
from ied_viewer.exchange.tables.hypnogram import StageColumn
from ied_viewer.exchange.tables.reading import Table
from ied_viewer.exchange.tables.rows import RowReader
from ied_viewer.review.span import Span


def spans_in_rows(
    table: Table,
    rows: RowReader,
    times: Sequence[tuple[float, float]],
    stages: StageColumn | None,
    tell: Tell,
    *,
    by_label: bool,
) -> Mapping[int, Span | None]:
    """As `spans_among` gives them. Without `by_label`, only our own and a hypnogram's.

    A row with a status or a score is a mark, as is every row under a header such as `spike`.
    """
    if rows.labels.asks_of_discharges:
        return {}
    if not (stages or rows.labels.has_labels or rows.position_of("note") is not None):
        return {}
    is_ours = rows.escaped or {cell.strip().lower() for cell in table.header} >= {*SPAN_COLUMNS}
    verdicts = [
        r for r in ("status", "score") if not stages or rows.position_of(r) != stages.position
    ]
    judged = {at for at in range(len(times)) if any(rows.text(at, role) for role in verdicts)}
    if len(judged) == len(times):
        return {}
    entries = [
        Entry(*t, "") if at in judged else _entry(rows, at, *t) for at, t in enumerate(times)
    ]
    own = {at: span for at, entry in enumerate(entries) if (span := _own_span(entry, is_ours))}
    epochs = stages.labels(table, entries, tell) if stages and not own else {}
    for at, entry in enumerate(entries):
        is_event = gives_a_verdict(entry.label) or mentions_a_discharge(entry.label or entry.note)
        if at in epochs and not (at in judged or is_event):
            entries[at] = entry._replace(label=epochs[at], has_channel=False)
        elif not entry.label and (epochs or _is_about_more_than_a_mark(entry)):
            entries[at] = entry._replace(label=entry.note, note="")
    others = [at for at in range(len(entries)) if at not in own] if by_label or epochs else []
    found = spans_among([entries[at] for at in others], tell, is_list=True)
    return {
        index: span and replace(span, reviewer=span.reviewer or rows.text(index, "reviewer"))
        for index, span in ({others[at]: span for at, span in found.items()} | own).items()
    }


def _entry(rows: RowReader, index: int, onset: float, duration: float) -> Entry:
    has_channel = rows.text(index, "channel") not in ("", "TERM")
    return Entry(onset, duration, rows.labels.label(index), rows.text(index, "note"), has_channel)


def _own_span(entry: Entry, is_our_table: bool) -> Span | None:
    if is_our_table and entry.label in SPAN_LABELS:
        kind, text = SPAN_LABELS[entry.label]
        return Span(entry.onset, entry.duration, kind, text or entry.note)
    return span_from_text(entry.onset, entry.duration, entry.label)


def _is_about_more_than_a_mark(entry: Entry) -> bool:
    """Of a row with only a note. One like `awake` or `during HV` describes a discharge."""
    if entry.has_channel or not entry.duration:
        return False
    meaning = meaning_of(entry.note)
    is_long = meaning is Meaning.OTHER_EVENT and entry.duration >= SHORTEST_EPOCH
    return is_long or meaning in (Meaning.MIMIC, Meaning.SEIZURE)
