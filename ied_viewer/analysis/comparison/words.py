"""A comparison of runs in words, with what its figures cannot say."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime

from ied_viewer.analysis.comparison.scores import Score, Teacher
from ied_viewer.analysis.tally import Tally
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.review import Mark, Status
from ied_viewer.review.outputs import Output

HEADINGS = {
    "Run": "The latest comes first",
    "Settings": "Those that differ from the detector's own. Point at a row for all.",
    "Marks": "At or above the slider's confidence",
    "Found": "Of the accepted marks. A discharge that nobody has marked counts nowhere.",
    "Not learnt": "Found, of the marks that it did not learn from, but may have proposed",
    "Rejected": "Its marks that a reviewer rejected",
    "Unreviewed": "Its marks that nobody has decided on. They may be right.",
}
_FOOTNOTES = {
    Teacher.REVIEW: ("*", "Flattered: it learnt from these marks."),
    Teacher.AUTO: ("†", "Flattered: it learnt from auto's marks of this EEG."),
    Teacher.MODEL: ("‡", "Flattered if its model was made on this EEG."),
}


def name_of(output: Output) -> str:
    return f"{output.number}  {output.detector}".strip()


def cells_of(score: Score) -> list[str]:
    """Under `HEADINGS`."""
    sign, _ = _FOOTNOTES.get(score.teacher, ("", ""))
    return [
        name_of(score.output),
        _chosen_settings(score.output),
        f"{score.marks:,}",
        f"{_share(score.tally)} {sign}".strip(),
        _share(score.fresh) if score.fresh else "",
        f"{score.tally.false:,} {sign}".strip(),
        f"{score.tally.unjudged:,}",
    ]


def details_of(output: Output) -> str:
    description, when = output.description, datetime.fromisoformat(output.time).astimezone()
    lines = [f"{output.detector}, {when:%Y-%m-%d %H:%M}", *_inputs(output)]
    lines += [f"{name}: {value}" for name, value in description.get("settings", {}).items()]
    return "\n".join(lines)


def cautions(scores: Sequence[Score], reviewed: Iterable[Mark], threshold: float) -> str:
    proposers = Counter(mark.detector for mark in reviewed if mark.status is Status.ACCEPTED)
    said = [f"At confidence ≥ {threshold:.2f}. Unreviewed is not false."]
    if not proposers:
        said.append("No mark is accepted yet, so none can be found.")
    else:
        said.append("Found counts accepted marks only.")
    if named := [f"{name} {n:,}" for name, n in proposers.most_common() if name]:
        said.append(f"That favours whoever proposed them: {', '.join(named)}.")
    teachers = {score.teacher for score in scores}
    said += [" ".join(note) for teacher, note in _FOOTNOTES.items() if teacher in teachers]
    return " ".join(said)


def _share(tally: Tally) -> str:
    return f"{tally.found:,} of {total:,}" if (total := tally.found + tally.missed) else "–"


def _inputs(output: Output) -> list[str]:
    model, channels = (output.description.get(key) for key in ("model", "channels"))
    return [f"model {model}"] * bool(model) + [" ".join(channels or ())] * bool(channels)


def _chosen_settings(output: Output) -> str:
    settings = dict(output.description.get("settings", {}))
    preset, usual = settings.pop("preset", "default"), {}
    with suppress(IedViewerError):  # a detector of another release
        usual = asdict(create_detector(output.detector, preset).parameters)
    chosen = [f"{name} {value}" for name, value in settings.items() if usual.get(name) != value]
    return ", ".join([preset] * (preset != "default") + chosen + _inputs(output)) or "default"
