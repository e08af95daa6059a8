"""How the discharges of a focus are spread in time, in the ACNS's terms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.rhythm import Stretch, bursts, distinct, trains, within
from ied_viewer.analysis.signals import BAND, without_muscle
from ied_viewer.analysis.trend import per_minute
from ied_viewer.recording import Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark

SPORADIC, PERIODIC, BURSTS = "sporadic", "periodic", "bursts"
# The least discharges a minute, and the least share of the recording.
_SPORADIC_PREVALENCE = {"abundant": 6, "frequent": 1, "occasional": 1 / 60, "rare": 0}
_PREVALENCE = {"continuous": 0.9, "abundant": 0.5, "frequent": 0.1, "occasional": 0.01, "rare": 0}
_SHORTEST_RUN, _LONGEST_SINGLE = 0.5, 2.0
_ECHO, _PLAIN_ECHO = 0.2, 0.4
_LEAST_PAUSE = 2.0
_MOST_RUNS_READ = 20
_PERIODS = (1 / 8, 1.0)


class Pattern(NamedTuple):
    """`frequency` is in hertz. `duration` and `longest` are the seconds that bursts last."""

    kind: str
    prevalence: str
    frequency: float | None = None
    bursts: int = 0
    duration: float | None = None
    longest: float | None = None


def pattern_of(
    recording: Recording, marks: Sequence[Mark], peaks: Floats, channel: str, seconds: float
) -> Pattern:
    """What half of the discharges or more do, in `seconds` of interictal EEG.

    `peaks` are their times, aligned to one phase.
    """
    times = distinct(peaks)
    runs = [mark for mark in marks if mark.duration >= _SHORTEST_RUN]
    # One mark on a run stands for about three discharges a second.
    if runs and 3 * sum(mark.duration for mark in runs) >= len(marks) - len(runs):
        lengths = [mark.duration for mark in runs]
        # People also draw a second around a single discharge.
        is_long = np.median(lengths) > _LONGEST_SINGLE
        frequency = _frequency_in(recording, runs, channel, plainly=not is_long)
        if is_long or frequency:
            return _bursts(lengths, frequency, seconds)
    brief = bursts(times)
    lengths = [burst.stop - burst.start + burst.period for burst in brief]
    if brief and within(times, brief).mean() >= 0.5 and _stand_apart(brief, times, seconds):
        return _bursts(lengths, _frequency_of(brief), seconds)
    if (regular := trains(times)) and within(times, regular).mean() >= 0.5:
        share = sum(train.stop - train.start + train.period for train in regular) / seconds
        return Pattern(PERIODIC, _term(_PREVALENCE, share), _frequency_of(regular))
    return Pattern(SPORADIC, _term(_SPORADIC_PREVALENCE, per_minute(len(marks), seconds)))


def _term(terms: dict[str, float], value: float) -> str:
    return next(term for term, least in terms.items() if value >= least)


def _bursts(lengths: Sequence[float], frequency: float | None, seconds: float) -> Pattern:
    prevalence = _term(_PREVALENCE, sum(lengths) / seconds)
    usual = float(np.median(lengths))
    return Pattern(BURSTS, prevalence, frequency, len(lengths), usual, max(lengths))


def _stand_apart(brief: Sequence[Stretch], times: Floats, seconds: float) -> bool:
    """Among very frequent discharges some fall close together by chance, without a pause after."""
    following = np.append(times, np.inf)[np.searchsorted(times, [b.stop for b in brief], "right")]
    pauses = following - [burst.stop for burst in brief]
    share = sum(burst.stop - burst.start for burst in brief) / seconds
    return bool(np.median(pauses) >= _LEAST_PAUSE) and share < 0.7


def _frequency_of(stretches: Sequence[Stretch]) -> float:
    periods = np.repeat([s.period for s in stretches], [s.size for s in stretches])
    return 1 / float(np.median(periods))


def _frequency_in(
    recording: Recording, runs: Sequence[Mark], channel: str, *, plainly: bool
) -> float | None:
    """From the signal's likeness to itself one cycle later. None if it does not repeat."""
    reader, found = Reader(recording, [channel], BAND, 200), []
    shortest, longest = (round(period * reader.rate) for period in _PERIODS)
    least = _PLAIN_ECHO if plainly else _ECHO
    for mark in (read := runs[:: -(-len(runs) // _MOST_RUNS_READ)]):
        window = reader.read(mark.onset - 0.05, mark.onset + min(mark.duration, 10) + 0.05)
        signal = without_muscle(window.data[0] - window.data[0].mean(), reader.rate)
        echo = np.correlate(signal, signal, "full")[len(signal) - 1 :][: longest + 1]
        crests = 1 + np.flatnonzero((echo[1:-1] > echo[:-2]) & (echo[1:-1] >= echo[2:]))
        if len(crests := crests[(crests >= shortest) & (echo[crests] > least * echo[0])]):
            found.append(reader.rate / crests[echo[crests].argmax()])
    return float(np.median(found)) if len(found) > (len(read) / 2 if plainly else 0) else None
