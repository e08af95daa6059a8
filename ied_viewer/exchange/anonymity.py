"""Removing what could identify the patient.

No rule can tell a name from other words. So free text keeps only the words known to be harmless,
and only the numbers that say what they count.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cache

from anyascii import anyascii

from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.exchange.span_text import is_exported_text
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import Mark
from ied_viewer.review.span import Kind, Span

# What EDF+ writes for a date that is not known.
NO_DATE = date(1985, 1, 1)

_HARMLESS = """
a after and at before by during end for from in no not of off on or start stop the to with
left right bilateral frontal temporal parietal occipital central anterior posterior midline
focal generalised generalized ictal interictal onset offset seizure aura event button push
spike spikes polyspike sharp slow slowing wave waves discharge discharges ied epileptiform
periodic rhythmic burst run complex spindle vertex alpha beta gamma delta theta ripple hfo
xlspike xlevent spsw gped pled eyem artf seiz possible probable definite normal benign
artefact artifact muscle movement blink eye eyes open opened closed close chewing talking
cough swallow electrode pop noise awake wake drowsy asleep sleep stage rem nrem arousal w r
photic flash stimulation stim hyperventilation hv post hz
impedance calibration cal montage filter gain recording rec segment pause resume video clip
eeg ecg ekg emg eog patient note test bad acq skip n1 n2 n3 t0 t1 t2
"""
# Harmless in a note that is understood throughout, but also names and initials.
_ALSO_NAMES = "a w r sharp spike close button post wake swallow aura alpha delta flash cal rem skip"
_SITES = frozenset(site.lower() for site in POSITIONS)
_WORDS = frozenset(_HARMLESS.split()) | _SITES
_NAME_LIKE = frozenset(_ALSO_NAMES.split()) | {site for site in _SITES if site.isalpha()}
_COUNTED = ("stage", "seizure", "event", "segment", "run", "clip", "montage")
# Digits with only spaces or signs between them may be a date, or a record or telephone number.
# Nihon Kohden's stand-in. Taken for a name, it would turn "no spikes" into "X spikes".
NO_NAME = re.compile(r"\bno[ _]?name\b", re.IGNORECASE)
_QUANTITY = r"\d\d? ?(?:(?i:hz|sec|min|[uµμm]v)|s|ms|mA)(?![^\W_])"
_TOKEN = re.compile(rf"\d+(?:[\W_]+\d+)+[^\W_]*|(?P<quantity>{_QUANTITY})|[^\W_]+(?:['’]\d+)?")


def without_identity(
    recording: Recording, marks: Sequence[Mark], patient: str, study: str
) -> tuple[Recording, list[Mark]]:
    """The date becomes `NO_DATE`, the time of day stays, and free text is redacted.

    `patient` and `study` are the header's own text, which tells us if the patient is called Sharp.
    """
    redact = _redactor(recording, patient, study)

    def channel(name: str) -> str:
        """An imported list may have anything in this column."""
        return name if recording.find_channel(name) else redact(name)

    notes = tuple(
        note._replace(text=redact(note.text))
        for note in recording.annotations
        if not is_exported_text(note.text)
    )
    start = recording.start and datetime.combine(NO_DATE, recording.start.time())
    return replace(recording, start=start, annotations=notes), [
        replace(
            m,
            note=redact(m.note),
            channel=channel(m.channel),
            channels=tuple(map(channel, m.channels)),
        )
        for m in marks
    ]


def spans_without_identity(
    recording: Recording, spans: Sequence[Span], patient: str, study: str
) -> list[Span]:
    """Comments are left out, as they are nothing but free text. Other text is redacted."""
    redact = _redactor(recording, patient, study)
    return [
        span if span.kind is Kind.STAGE else replace(span, text=redact(span.text))
        for span in spans
        if span.kind is not Kind.COMMENT
    ]


def _redactor(recording: Recording, patient: str, study: str) -> Callable[[str], str]:
    hinted = _words_of(f"{study} {recording.name}") & (_NAME_LIKE - {"a", "spike"})
    names = _words_of(NO_NAME.sub("", patient)) | hinted
    harmless = (_WORDS | {channel.name.lower() for channel in recording.channels}) - names
    return cache(lambda text: _redacted(text, harmless))


def _words_of(text: str) -> set[str]:
    """However they are joined or accented: `LiMa`, `LI^MA` and `Lí_Ma` all hold `ma`."""
    plain = anyascii(text)
    patterns = ("[A-Za-z0-9]+", "[A-Za-z]+", "[A-Z][a-z]+")
    return {word.lower() for pattern in patterns for word in re.findall(pattern, plain)}


def _redacted(text: str, harmless: frozenset[str]) -> str:
    tokens = list(_TOKEN.finditer(text))
    kept = iter(_kept(tokens, harmless))
    return _TOKEN.sub(lambda token: token[0] if next(kept) else "X", text)


def _kept(tokens: Sequence[re.Match[str]], harmless: frozenset[str]) -> Iterable[bool]:
    words = [token[0].lower() for token in tokens]
    known = [bool(token["quantity"]) or token[0].lower() in harmless for token in tokens]
    for at, word in enumerate(words[1:], start=1):
        known[at] |= words[at - 1] in _COUNTED and len(word) == 1 and word.isdigit()
    # A name may stand beside any word that we do not know, such as a title or another name.
    doubts = [word == "patient" or not sure for word, sure in zip(words, known, strict=True)]
    is_doubtful = any(doubts)
    for at, token in enumerate(tokens):
        beside_doubt = any(doubts[max(at - 1, 0) : at] + doubts[at + 1 : at + 2])
        if words[at] in _NAME_LIKE:
            may_be_name = beside_doubt or (is_doubtful and not token[0].islower())
        else:
            may_be_name = beside_doubt and at > 0 and token[0].isalpha() and token[0].istitle()
        yield known[at] and not may_be_name
