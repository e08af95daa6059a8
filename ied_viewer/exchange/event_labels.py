"""What other software's event labels say about a discharge."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ied_viewer.exchange.mark_text import mark_from_text
from ied_viewer.recording.recording import Note
from ied_viewer.review.mark import Mark, Status


def _naming(anywhere: str, whole_words: str) -> re.Pattern[str]:
    return re.compile(f"{anywhere}|(?<![a-z])({whole_words})(?![a-z])", re.I)


# The four-letter codes are those of the TUH corpora.
_DISCHARGE = _naming(
    "spike|sharp|epileptiform|discharge|pointe|spitze|棘|尖波",
    "ieds?|spk|spsw|swd?|gpeds?|pleds?|[gl]pds?|etps?|puntas?",
)
_ARTEFACT = _naming(
    "art[ei]fa[ck]t|blink|muscle|eye.?move|noise", "artf|eyem|eybl|musc|chew|shiv|elpp|elec|pop"
)
_OTHER_EVENT = _naming(
    "seizure|sleep|stage|arousal|spindle|vertex|k.?complex|eyes|photic|hypervent|impedance|"
    "montage|calibrat|stimul|recording|segment|ripple|movement",
    "seiz|[a-z]{2}sz|sz|hv|hfo|ictal",
)
_DOUBT = _naming(r"\?|possibl|probabl|maybe|unsure|uncertain", "no|not|non|keine?|pas|benign")
_BACKGROUND = re.compile(r"(?i:bckg|background|null)|(BAD|EDGE)([ _].*)?")


@lru_cache(maxsize=1024)
def status_of_label(label: str) -> Status | None:
    """The status of a listed event that states none; None for background, which is no event."""
    if _BACKGROUND.fullmatch(label):
        return None
    discharge, artefact = _DISCHARGE.search(label), _ARTEFACT.search(label)
    if _DOUBT.search(label) or (discharge and (artefact or "vertex" in label.lower())):
        return Status.CANDIDATE
    if artefact:
        return Status.REJECTED
    return Status.CANDIDATE if not discharge and _OTHER_EVENT.search(label) else Status.ACCEPTED


def marks_from_notes(notes: Sequence[Note], *, is_list: bool) -> list[Mark | None]:
    """A mark, or None, for each note.

    Beside our own marks, other notes are never marks. Otherwise a list was made to be imported,
    whereas a recording's notes only suggest candidates, where they name a discharge.
    """
    own = [mark_from_text(*note) for note in notes]
    if any(own):
        return own

    def foreign(note: Note) -> Mark | None:
        suggested = Status.CANDIDATE if _DISCHARGE.search(note.text) else None
        status = status_of_label(note.text) if is_list else suggested
        if status is None:
            return None
        return Mark(note.onset, duration=note.duration, status=status, note=note.text)

    return [foreign(note) for note in notes]
