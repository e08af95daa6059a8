"""A mark as one line of annotation text, for a clinician to read and for us to read back.

    IED [accepted] T3; score 7 (spike, restricted); involves T3, F7; reviewer AB; note: drowsy

Exported files hold this form, so every later release must read it.
"""

import re

from ied_viewer.exchange.plain_text import decimal, escape, unescape
from ied_viewer.review.mark import SCORE_MEANINGS, Mark, Status, status_for

_FORM = re.compile(
    r"IED \[(?P<status>candidate|accepted|rejected)\](?: (?P<channel>[^;]+))?"
    r"(?:; score (?P<score>[1-9])(?: \([^;]*\))?)?"
    r"(?:; confidence (?P<confidence>0(?:\.[0-9]+)?|1))?"
    r"(?:; involves (?P<channels>[^;]+))?"
    r"(?:; detector (?P<detector>[^;]+))?"
    r"(?:; reviewer (?P<reviewer>[^;]+))?"
    r"(?:; note: (?P<note>.+))?"
)


def mark_to_text(mark: Mark) -> str:
    text = f"IED [{mark.status}]"
    if mark.channel:
        text += " " + escape(mark.channel, ";")
    if mark.score:
        text += f"; score {mark.score} ({SCORE_MEANINGS[mark.score].replace('–', '-')})"
    if mark.confidence is not None:
        text += "; confidence " + decimal(mark.confidence)
    if mark.channels:
        text += "; involves " + ", ".join([escape(name, ";,") for name in mark.channels])
    if mark.detector:
        text += "; detector " + escape(mark.detector, ";")
    if mark.reviewer:
        text += "; reviewer " + escape(mark.reviewer, ";")
    return f"{text}; note: {escape(mark.note)}" if mark.note else text


def is_mark_text(text: str) -> bool:
    """True for a note that an export wrote."""
    return mark_from_text(0.0, 0.0, text) is not None


def mark_from_text(onset: float, duration: float, text: str) -> Mark | None:
    """None for any text that `mark_to_text` could not have written."""
    if not (found := _FORM.fullmatch(text)):
        return None
    fields = found.groupdict("")
    status, score = Status(fields["status"]), int(fields["score"] or 0) or None
    if score and status_for(score) is not status:
        return None
    return Mark(
        onset,
        duration=duration,
        channel=unescape(fields["channel"]),
        channels=tuple(unescape(name) for name in fields["channels"].split(", ") if name),
        status=status,
        score=score,
        confidence=float(fields["confidence"]) if fields["confidence"] else None,
        detector=unescape(fields["detector"]),
        reviewer=unescape(fields["reviewer"]),
        note=unescape(fields["note"]),
    )
