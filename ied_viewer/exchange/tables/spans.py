"""The rows of a table that are spans."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ied_viewer.exchange.csv_export import SPAN_COLUMNS
from ied_viewer.exchange.event_labels import Tell, mentions_a_discharge
from ied_viewer.exchange.span_labels import Entry, spans_among
from ied_viewer.exchange.span_text import SPAN_LABELS, span_from_text
from ied_viewer.exchange.tables.hypnogram import StageColumn
from ied_viewer.exchange.tables.reading import Table
from ied_viewer.exchange.tables.rows import RowReader
from ied_viewer.review.span import Span

# A row with a status or a score is a mark, like one without a label.
_JUDGED = Entry(0, 0, "")


def spans_in_rows(
    table: Table,
    rows: RowReader,
    times: Sequence[tuple[float, float]],
    stages: StageColumn | None,
    tell: Tell,
    *,
    by_label: bool,
) -> Mapping[int, Span | None]:
    """As `spans_among` gives them. Without `by_label`, only our own and a hypnogram's."""
    if not (stages or rows.labels.has_labels or rows.position_of("note") is not None):
        return {}
    is_ours = rows.escaped or {cell.strip().lower() for cell in table.header} >= {*SPAN_COLUMNS}
    verdicts = [
        r for r in ("status", "score") if not stages or rows.position_of(r) != stages.position
    ]
    entries, own = [], {}
    for index, (onset, duration) in enumerate(times):
        if any(rows.text(index, role) for role in verdicts):
            entries.append(_JUDGED)
            continue
        label, note = rows.labels.label(index), rows.text(index, "note")
        if is_ours and label in SPAN_LABELS:
            kind, text = SPAN_LABELS[label]
            own[index] = Span(onset, duration, kind, text or note)
        elif span := span_from_text(onset, duration, label):
            own[index] = span
        has_channel = rows.text(index, "channel") not in ("", "TERM")
        words = (label, note) if label else (note, "")
        entries.append(Entry(onset, duration, *words, has_channel))
    if all(entry is _JUDGED for entry in entries):
        return {}
    epochs = stages.labels(table, times, tell) if stages and not own else {}
    for index, label in epochs.items():
        if entries[index] is not _JUDGED and not mentions_a_discharge(entries[index].label):
            entries[index] = entries[index]._replace(label=label, has_channel=False)
    others = [at for at in range(len(entries)) if at not in own] if by_label or epochs else []
    found = spans_among([entries[at] for at in others], tell, is_list=True)
    return {
        index: span and replace(span, reviewer=span.reviewer or rows.text(index, "reviewer"))
        for index, span in ({others[at]: span for at, span in found.items()} | own).items()
    }
