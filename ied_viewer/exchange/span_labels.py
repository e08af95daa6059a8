"""Which entries of another program's list are spans.

A seizure or an artefact takes marks out of the rates, so a label that is in any doubt is neither.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from ied_viewer.exchange.event_labels import (
    Meaning,
    Tell,
    listed_labels,
    meaning_of,
    mentions_a_discharge,
)
from ied_viewer.review.hypnogram import stages_among
from ied_viewer.review.span import Kind, Span

SHORTEST_EPOCH = 20.0
_SHORTEST_ARTEFACT = 1.0
_DOUBT = re.compile(
    r"\?|(?<![a-z])(post|pre|peri|after|before|possibl|probabl|suspect|button|alarm|test)", re.I
)
_END = re.compile(r"(?<![a-z])(end(s|ed|e)?|stop(s|ped)?|offset|off|fin)(?![a-z])", re.I)
_ARTEFACT = re.compile(
    r"art[ei]fa[ck]t|артефакт|伪[迹差]|blink|muscle|eye.?move|noise|chew|^bad_|"
    r"(?<![a-z])(artf|eyem|eybl|musc|shiv|elpp|pop)(?![a-z])",
    re.I,
)
_ACTIVATION = re.compile(r"photic|hypervent|^activation|(?<![a-z])(hv|hvt|ips)(?![a-z])", re.I)
_RESPONSE = re.compile(r"respons|paroxys|burst|induc|evok|ppr", re.I)
_WORD = re.compile(r"[^\W\d_]{3}|[^\x00-\u2e7f]")


class Entry(NamedTuple):
    onset: float
    duration: float
    label: str
    note: str = ""
    has_channel: bool = False


def spans_among(entries: Sequence[Entry], tell: Tell, *, is_list: bool) -> dict[int, Span | None]:
    """By position. None is for an entry that became part of an earlier one.

    A list that has spans and names no discharge is a log, so its other remarks are comments.
    Of a recording's own notes, only the stages and the stretches are spans.
    """
    free = {at: entry for at, entry in enumerate(entries) if not _may_be_discharge(entry)}
    # A brief entry on one channel is an event during that stage.
    epochs = [
        entry[:3] if at in free and (entry.duration >= SHORTEST_EPOCH or not entry.has_channel)
        else (0.0, 0.0, "")
        for at, entry in enumerate(entries)
    ]  # fmt: skip
    stages = stages_among(epochs)
    others = {at: entry for at, entry in free.items() if at not in stages}
    usual = median([entry.duration for at, entry in enumerate(entries) if at not in free] or [0])
    kinds = {at: kind for at, entry in others.items() if (kind := _kind_of(entry, usual))}
    clear = {
        at: kind
        for at, kind in kinds.items()
        if entries[at].duration or (is_list and kind is Kind.SEIZURE)
    }
    if is_list and len(free) == len(entries) and (stages or clear):
        rest = [at for at, entry in others.items() if at not in kinds and _is_remark(entry)]
        clear = kinds | dict.fromkeys(rest, Kind.COMMENT)
        if rest:
            labels = Counter(entries[at].label for at in rest)
            tell(f"Read as comments, since the list names no discharge: {listed_labels(labels)}.")
    spans = {at: _span(entries[at], kind) for at, kind in clear.items()}
    return _joined_stages(stages) | _with_ends(spans)


def _may_be_discharge(entry: Entry) -> bool:
    return not entry.label.strip() or mentions_a_discharge(entry.label)


def _kind_of(entry: Entry, discharge_seconds: float) -> Kind | None:
    """An artefact that is brief, or no longer than the list's discharges, is a rejected mark."""
    meaning = meaning_of(entry.label.lower().removeprefix("bad_"))
    if entry.label.lower() == Kind.COMMENT and not mentions_a_discharge(entry.note):
        return Kind.COMMENT
    if meaning in (Meaning.SEIZURE, Meaning.MIMIC) and _DOUBT.search(entry.label):
        return None
    if meaning is Meaning.SEIZURE:
        return Kind.SEIZURE
    if entry.has_channel:  # an artefact on one channel leaves the others readable
        return None
    if _ARTEFACT.search(entry.label):
        # `no artefact` is none.
        is_named = meaning is Meaning.MIMIC or meaning_of(entry.label) is Meaning.BACKGROUND
        is_long = entry.duration >= _SHORTEST_ARTEFACT and entry.duration > discharge_seconds
        return Kind.ARTEFACT if is_named and is_long else None
    is_procedure = _ACTIVATION.search(entry.label) and not _RESPONSE.search(entry.label)
    return Kind.ACTIVATION if is_procedure else None


def _is_remark(entry: Entry) -> bool:
    """A mimic is a rejected mark, and a private code such as `1` or `B` may mean a discharge."""
    if entry.has_channel or meaning_of(entry.label) in (Meaning.BACKGROUND, Meaning.MIMIC):
        return False
    return bool(_WORD.search(entry.label)) and not mentions_a_discharge(entry.note)


def _span(entry: Entry, kind: Kind) -> Span:
    label = re.sub(rf"^{kind.replace('e', '[ei]')}(:\s*|$)", "", entry.label, flags=re.I)
    return Span(entry.onset, entry.duration, kind, ": ".join(filter(None, (label, entry.note))))


def _joined_stages(stages: Mapping[int, Span]) -> dict[int, Span | None]:
    """Epochs of one stage that follow one another become one span."""
    joined: dict[int, Span | None] = dict.fromkeys(stages)
    first, run = -1, None
    for at, stage in stages.items():
        if run and run.text == stage.text and stage.onset - run.stop < 1e-3:
            joined[first] = run = run.between(run.onset, stage.stop)
        elif stage.duration:
            first, joined[at], run = at, stage, stage
    return joined


def _with_ends(spans: Mapping[int, Span]) -> dict[int, Span | None]:
    """`Seizure onset` and a later `Seizure end` are one stretch. An end alone is a comment."""
    paired: dict[int, Span | None] = dict(spans)
    begun: dict[Kind, int] = {}
    for at, span in sorted(spans.items(), key=lambda entry: entry[1].onset):
        if span.duration or span.kind is Kind.COMMENT:
            continue
        if not _END.search(span.text):
            begun[span.kind] = at
        elif (first := begun.pop(span.kind, None)) is None:
            paired[at] = replace(span, kind=Kind.COMMENT)
        else:
            paired[first], paired[at] = spans[first].between(spans[first].onset, span.onset), None
    return paired
