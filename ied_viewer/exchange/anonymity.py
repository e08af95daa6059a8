"""Removing what could identify the patient.

No rule can tell a name from other words. So free text keeps only the words known to be harmless.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.exchange.mark_text import is_mark_text
from ied_viewer.recording.recording import Recording
from ied_viewer.review.mark import Mark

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
photic flash stimulation stim hyperventilation hv post hz s sec ms min uv µv mv ma
impedance calibration cal montage filter gain recording rec segment pause resume video clip
eeg ecg ekg emg eog patient note test bad acq skip n1 n2 n3 t0 t1 t2
"""
_WORDS = frozenset(_HARMLESS.split()) | {site.lower() for site in POSITIONS}
# Digits that are joined to others may be a date, a record number or a telephone number.
_TOKEN = re.compile(r"\d+(?:[\W_]{1,2}\d+)+|[^\W_]+(?:['’]\d+)?")
_SMALL_NUMBER = re.compile(r"\d{1,2}(hz|s|ms|min)?")


def without_identity(
    recording: Recording, marks: Sequence[Mark], patient: str
) -> tuple[Recording, list[Mark]]:
    """The date becomes `NO_DATE`, the time of day stays, and free text is redacted.

    `patient` is the header's own text, which tells us if the patient is called Sharp.
    """
    names = set(re.findall(r"[^\W\d_]{3,}", patient.lower()))
    harmless = (_WORDS - names) | {channel.name.lower() for channel in recording.channels}

    def kept(token: re.Match[str]) -> str:
        word = token[0].lower()
        return token[0] if word in harmless or _SMALL_NUMBER.fullmatch(word) else "X"

    notes = tuple(
        note._replace(text=_TOKEN.sub(kept, note.text))
        for note in recording.annotations
        if not is_mark_text(note.text)
    )
    start = recording.start and datetime.combine(NO_DATE, recording.start.time())
    return (
        replace(recording, start=start, annotations=notes),
        [replace(m, note=_TOKEN.sub(kept, m.note)) if m.note else m for m in marks],
    )
