"""A span as one line of annotation text, or as the label of a row.

    Span [seizure] left temporal onset; reviewer AB

Exported files hold these forms, so every later release must read them.
"""

import re

from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.exchange.plain_text import decimal, escape, unescape
from ied_viewer.review.span import STAGES, Kind, Span

_FORM = re.compile(
    rf"Span \[(?P<kind>{'|'.join(Kind)})\](?: (?P<text>[^;]+))?(?:; reviewer (?P<reviewer>[^;]+))?"
)
# Each label's kind, and the text that it implies.
SPAN_LABELS = {kind.value: (kind, "") for kind in Kind if kind is not Kind.STAGE} | {
    f"sleep_stage_{stage}": (Kind.STAGE, stage) for stage in STAGES
}


def span_to_text(span: Span) -> str:
    text = f"Span [{span.kind}]"
    if span.text:
        text += " " + escape(span.text, ";")
    return f"{text}; reviewer {escape(span.reviewer, ';')}" if span.reviewer else text


def span_from_text(onset: float, duration: float, text: str) -> Span | None:
    """None for any text that `span_to_text` could not have written."""
    if not (found := _FORM.fullmatch(text)):
        return None
    kind, words, reviewer = map(unescape, found.groups(""))
    span = Span(onset, duration, Kind(kind), words, reviewer=reviewer)
    return span if span.kind is not Kind.STAGE or span.text in STAGES else None


def is_exported_text(text: str) -> bool:
    """True for a note that an export wrote, for a mark or for a span."""
    return is_mark_text(text) or span_from_text(0.0, 0.0, text) is not None


def span_cells(span: Span, label_column: str) -> dict[str, str]:
    """Its label is one of `SPAN_LABELS`."""
    is_stage = span.kind is Kind.STAGE
    return {
        "onset": decimal(span.onset),
        "duration": decimal(span.duration),
        label_column: f"sleep_stage_{span.text}" if is_stage else span.kind.value,
        "note": "" if is_stage else span.text,
        "reviewer": span.reviewer,
    }
