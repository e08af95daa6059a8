"""What the headers of a mark list mean."""

from collections.abc import Sequence
from typing import NamedTuple

from ied_viewer.exchange.tables.decoding import plain_words

SECONDS_PER = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "sek", "sekunden", "秒"], 1.0),
    **dict.fromkeys(["ms", "msec", "msecs", "millis", "millisecond", "milliseconds"], 1e-3),
    **dict.fromkeys(["us", "μs", "usec", "microseconds"], 1e-6),
    **dict.fromkeys(["min", "mins", "minutes"], 60.0),
    **dict.fromkeys(["h", "hours"], 3600.0),
}
_SAMPLE_WORDS = ("sample", "samples", "samp", "smp", "pts", "points", "frame", "frames")
_FILLERS = {"in", "of", "the", "from", "hh", "mm", "ss", "sss", "fff", "hms", "0", "1", "9", "100"}
_SUBJECTS = {"spike", "ied", "event", "mark", "marker", "discharge", "annotation", "eeg"}

# Where two columns could serve, the earlier name wins.
_NAMES = {
    "onset": "onset onsettime peaktime time times start starttime begin begintime timestamp "
    "elapsed elapsedtime timeelapsed timestart relativetime latency peaklatency position peak t "
    "zeit zeitpunkt beginn temps debut tiempo inicio tempo inizio tijd 时间 время "
    "clocktime clock timeday datetime realtime absolutetime uhrzeit heure hora",
    "date": "date startdate datum fecha 日期",
    "duration": "duration dur length dauer duree duracion durata duur",
    "stop": "stop stoptime end endtime ende fin",
    "channel": "channel channelname channellabel chan ch chname electrode lead contact derivation "
    "peakchannel kanal elektrode canal canale kanaal voie 通道 导联 канал",
    "channels": "involvedchannels channels chnames electrodes contacts involved",
    "status": "status decision verdict state accepted reviewstatus statut estado",
    "score": "score rating grade bewertung",
    "confidence": "confidence conf probability prob konfidenz",
    "detector": "detector algorithm method",
    "reviewer": "reviewer rater annotator reader scorer reviewedby author user befunder",
    "note": "note notes comment comments remark remarks notiz kommentar bemerkung commentaire "
    "comentario nota 备注",
    "label": "trialtype label type description class category text typ name kind tag "
    "classification ereignis art beschreibung evenement evento tipo событие тип 事件 类型 "
    "code value",
}
_MEANINGS = {
    name: (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split())
}
_LAST_TIME_RANK = _MEANINGS["время"][1]


class Column(NamedTuple):
    """`unit` is a key of `SECONDS_PER`, `samples`, `clock`, `elapsed`, `percent` or empty."""

    position: int
    name: str
    unit: str


def candidates(header: Sequence[str]) -> dict[str, list[Column]]:
    """The columns that could fill each role, best first."""
    ranked: dict[str, list[tuple[float, Column]]] = {}
    for position, cell in enumerate(header):
        if meaning := _meaning(cell):
            role, rank, name, unit = meaning
            ranked.setdefault(role, []).append((rank, Column(position, name, unit)))
    return {role: [column for _, column in sorted(found)] for role, found in ranked.items()}


def header_merit(row: Sequence[str]) -> int:
    """How many roles a row names, if a time is among them."""
    roles = candidates(row)
    return len(roles) if "onset" in roles else 0


def _meaning(cell: str) -> tuple[str, float, str, str] | None:
    words = [word for word in plain_words(cell[:80]) if word not in _FILLERS]
    units = [w for w in words if w in SECONDS_PER or w in _SAMPLE_WORDS or w == "percent"]
    unit = "samples" if units and units[0] in _SAMPLE_WORDS else "".join(units[:1])
    rest = [word for word in words if word not in units]
    if unit == "samples":
        rest = [word for word in rest if word not in ("index", "idx", "number", "no", "nr")]
    name = "".join(word for word in rest if word not in _SUBJECTS)
    if not name and unit not in ("", "percent"):
        return "onset", _LAST_TIME_RANK + 0.5, "time", unit
    if not name and rest:
        return "label", _MEANINGS["text"][1], "".join(rest), ""
    if name not in _MEANINGS:
        return None
    role, rank = _MEANINGS[name]
    if role == "onset" and not unit:
        elapsed = "elapsed" in name or name in ("relativetime", "timestart")
        unit = "clock" if rank > _LAST_TIME_RANK else "elapsed" if elapsed else ""
    return role, rank, name, unit
