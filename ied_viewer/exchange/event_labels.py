"""What other software's event labels say about a discharge.

A label is accepted only if every word of it is understood, since `wicket spike` and `spike-free`
name a spike too, and no list of such terms is complete.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from functools import lru_cache

from ied_viewer.exchange.mark_text import mark_from_text
from ied_viewer.exchange.span_text import span_from_text
from ied_viewer.exchange.tables.decoding import plain_words
from ied_viewer.recording.recording import Note
from ied_viewer.review.mark import Mark, Status
from ied_viewer.review.span import Kind

# Takes a sentence for the user about what was read.
Tell = Callable[[str], None]


class Meaning(Enum):
    DISCHARGE = auto()
    DOUBTFUL_DISCHARGE = auto()
    MIMIC = auto()  # an artefact, or normal activity
    SEIZURE = auto()
    OTHER_EVENT = auto()
    BACKGROUND = auto()
    UNKNOWN = auto()


def _naming(anywhere: str, whole_words: str) -> re.Pattern[str]:
    return re.compile(f"{anywhere}|(?<![a-z])({whole_words})(?![a-z])", re.I)


# The four-letter codes are those of the TUH corpora.
_DISCHARGE_WORD = re.compile(
    r"(xl|poly|multi)?(spikes?|sharps?|pointes?|puntas?|spitzen?)((and)?(slow)?waves?)?|"
    r"epileptiforme?s?|discharges?|ieds?|spk|spsw|g?p?swds?|[gp]sws?|gpeds?|(bi)?pleds?|[gl]pds?|etps?|"
    r"(поли)?спаики?|[多棘尖慢]*[棘尖][慢徐]?(复合|複合)?波"
)
_QUALIFIERS = """
and with in at on of over the a wave waves slow complex complexes run burst train single
interictal inter ictal epileptic
definite clear typical confirmed accepted manual periodic max maximum
left right l r lt rt bilateral midline focal multifocal regional broad restricted generalised
generalized lateralised lateralized anterior posterior mesial lateral mid frontal temporal parietal
occipital central fronto centro temporo parieto frontotemporal centrotemporal hippocampal
hz type comment annotation marker event eeg links rechts gauche droite onde ondes onda слева справа
"""
_QUALIFIER = re.compile("|".join(_QUALIFIERS.split()) + r"|[a-z]{0,4}\d+|[a-z]{1,2}z")
_MENTION = _naming(
    "spike|sharp|epileptiform|discharge|pointe|spitze|спайк|棘|尖波",
    "ieds?|spk|spsw|swd?|gpeds?|pleds?|[gl]pds?|etps?|puntas?",
)
_MIMIC = _naming(
    "art[ei]fa[ck]t|артефакт|伪[迹差]|blink|muscle|eye.?move|noise|wicket|small.?sharp|benign|"
    r"physiolog|phantom|14\D{1,5}6(?!\d)|(?<![\d.,])6.?hz|positive.?(occipital|spike)|lambda",
    r"artf|eyem|eybl|musc|chew|shiv|elpp|elec|pop|e[ck]g\d*|e[mo]g\d*|normal|bets|bsss?|sss|posts|"
    "rmtd|sreda|breach|variant",
)
_SEIZURE = _naming(
    "seizure|anfall|приступ|发作(?!间)", "seiz|[a-z]{2}sz|sz|(?<!inter.)ictal|crises?|crisis"
)
_OTHER_EVENT = _naming(
    "sleep|stage|arousal|spindle|vertex|k.?complex|eyes|photic|hypervent|impedance|"
    "montage|calibrat|stimul|recording|segment|ripple|movement",
    "hv|hfo|n?rem|wake",
)
_NEGATION = _naming("non.?(ied|epilep|spike)|free", "no|not|non|keine?|pas|without|false|нет")
_BACKGROUND = re.compile(r"(?i:bckg|background|null|bad_.*)|(BAD|EDGE)([ _].*)?")
_STATUSES = {Meaning.DISCHARGE: Status.ACCEPTED, Meaning.MIMIC: Status.REJECTED}
_LABELS_LISTED = 8


@lru_cache(maxsize=1024)
def meaning_of(label: str) -> Meaning:
    if _BACKGROUND.fullmatch(label):
        return Meaning.BACKGROUND
    mentioned, mimic = _MENTION.search(label), _MIMIC.search(label)
    if _NEGATION.search(label) or (mimic and (mentioned or "?" in label)):
        return Meaning.OTHER_EVENT
    if mimic:
        return Meaning.MIMIC
    if _SEIZURE.search(label):
        return Meaning.SEIZURE
    words = plain_words(re.sub(r"(?i)(spikes?|ieds?)(?=\d)", r"\1 ", label))
    others = [word for word in words if not _DISCHARGE_WORD.fullmatch(word)]
    if others != words and "?" not in label and all(map(_QUALIFIER.fullmatch, others)):
        return Meaning.DISCHARGE
    if mentioned and "vertex" not in words:
        return Meaning.DOUBTFUL_DISCHARGE
    return Meaning.OTHER_EVENT if _OTHER_EVENT.search(label) else Meaning.UNKNOWN


@lru_cache(maxsize=1024)
def mentions_a_discharge(label: str) -> bool:
    return bool(_MENTION.search(label)) or meaning_of(label) is Meaning.DISCHARGE


def gives_a_verdict(label: str) -> bool:
    """Whether a note says that something is, may be or is not a discharge."""
    if span := span_from_text(0.0, 0.0, label):
        return span.kind is not Kind.STAGE
    return mentions_a_discharge(label) or meaning_of(label) in (Meaning.MIMIC, Meaning.SEIZURE)


def status_of_label(label: str) -> Status | None:
    """The status of a listed event that states none; None for background, which is no event."""
    meaning = meaning_of(label) if label.strip() else Meaning.DISCHARGE
    return None if meaning is Meaning.BACKGROUND else _STATUSES.get(meaning, Status.CANDIDATE)


def names_another_event(mark: Mark, *, strict: bool) -> bool:
    """Whether a listed candidate is one only because its label, now its note, is no discharge.

    `strict` includes the labels that are doubtful or unknown, unless a detector made the mark.
    """
    if mark.status is not Status.CANDIDATE or not mark.note:
        return False
    meaning = meaning_of(mark.note)
    if meaning in (Meaning.UNKNOWN, Meaning.DOUBTFUL_DISCHARGE):
        return strict and not mark.detector
    return meaning is not Meaning.DISCHARGE


def tell_fates(fates: Iterable[tuple[str, Status | None]], tell: Tell) -> None:
    """Say what became of the labels that were not accepted. None stands for left out."""
    counted = Counter(fates)
    for status, fate in {
        Status.CANDIDATE: "Read as candidates, since the label does not say that it is a discharge",
        Status.REJECTED: "Read as rejected, since the label names an artefact or normal activity",
        None: "Left out, since the label names no discharge",
    }.items():
        if found := Counter({label: n for (label, s), n in counted.items() if s is status}):
            tell(f"{fate}: {listed_labels(found)}.")


def listed_labels(counts: Counter[str]) -> str:
    listed = [f"{label[:40]!r} ×{n:,}" for label, n in counts.most_common(_LABELS_LISTED)]
    more = ", …" if len(counts) > _LABELS_LISTED else ""
    return f"{counts.total():,} ({', '.join(listed)}{more})"


def marks_from_notes(notes: Sequence[Note], *, is_list: bool) -> list[Mark | None]:
    """A mark, or None, for each note.

    Beside our own marks or spans, other notes are never marks. Otherwise a list was made to be
    imported, whereas a recording's notes only suggest candidates, where they name a discharge.
    """
    own = [mark_from_text(*note) for note in notes]
    if any(own) or any(span_from_text(*note) for note in notes):
        return own

    def foreign(note: Note) -> Mark | None:
        suggested = Status.CANDIDATE if _MENTION.search(note.text) else None
        status = status_of_label(note.text) if is_list else suggested
        if status is None:
            return None
        return Mark(note.onset, duration=note.duration, status=status, note=note.text)

    return [foreign(note) for note in notes]
