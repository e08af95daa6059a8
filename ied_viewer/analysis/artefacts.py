"""Which artefact a transient looks like, by its field and its surroundings."""

from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.head import Head
from ied_viewer.analysis.signals import without_muscle, without_slow_waves
from ied_viewer.analysis.waveform import Measures
from ied_viewer.recording.channel import ChannelType

EYE, MUSCLE, ECG, ELECTRODE, MOVEMENT = "eye", "muscle", "ECG", "electrode", "movement"
_NEIGHBOUR_SHARE = 0.22
_BY_THE_EYES = {"Fp1", "Fp2", "Fpz", "AF7", "AF8", "AF3", "AF4"}
_BESIDE_THE_EYES = {"F7", "F8", "F9", "F10"}
_EYE_FALL = 0.5
_SLOW_SECONDS = 0.12
_MUSCLE_SHARE = 0.1
_BEAT_SECONDS = 0.05
_ROUGH = 0.7
_LARGEST_SCALP = 500.0


class Suspect(NamedTuple):
    """`trace` is channel `row`, with its extreme at `peak`. `field` is against the quiet ones."""

    head: Head
    row: int
    field: Floats
    trace: Floats
    ecg: Floats | None
    peak: int
    rate: float
    measures: Measures


def looks_like(suspect: Suspect) -> str:
    """The first that fits, or "" for none."""
    rules = {ECG: _is_heartbeat, ELECTRODE: _is_one_electrode}
    if suspect.head.channels[suspect.row].type is ChannelType.SCALP:
        rules = {EYE: _is_eye, **rules, MUSCLE: _is_muscle, MOVEMENT: _is_movement}
    return next((name for name, rule in rules.items() if rule(suspect)), "")


def reaches_neighbours(head: Head, field: Floats, row: int) -> bool | None:
    """A source in the brain also shows on the next electrode. None where there is none."""
    near = field[head.neighbours(row)] * np.sign(field[row])
    if not len(near):
        return None
    least, channel = _NEIGHBOUR_SHARE * abs(field[row]), head.channels[row]
    if len(channel.electrodes) == 2:  # one faulty electrode already shows on two of a chain
        return int((np.abs(near) > least).sum()) >= 2
    # A depth electrode may pass through the source, where the field reverses.
    return bool((np.abs(near).max() if channel.contact else np.sort(near)[-2:].mean()) > least)


def _is_eye(suspect: Suspect) -> bool:
    head, field, own = suspect.head, suspect.field, float(suspect.field[suspect.row])
    sites = set(head.channels[suspect.row].electrodes)
    is_slow = suspect.measures.duration > _SLOW_SECONDS
    if len(sites) == 2:
        return is_slow and bool(sites & _BY_THE_EYES) and not suspect.measures.is_pointed
    if sites & _BY_THE_EYES:
        # A blink is positive, and falls off faster towards the back than a frontal source.
        behind = head.value_at(field, "F3", "F4", "Fz")
        if behind is not None and behind * own < _EYE_FALL * own**2 and (own > 0 or is_slow):
            return True
    if sites & (_BESIDE_THE_EYES | _BY_THE_EYES):
        # A glance to one side charges the two temples oppositely.
        left, right = head.value_at(field, "F7", "F9"), head.value_at(field, "F8", "F10")
        return is_slow and (left or 0) * (right or 0) < -0.4 * own**2
    return False


def _is_one_electrode(suspect: Suspect) -> bool:
    """A depth contact can have a discharge to itself, so there it only lacks a field."""
    is_scalp = suspect.head.channels[suspect.row].type is ChannelType.SCALP
    reaches = reaches_neighbours(suspect.head, suspect.field, suspect.row)
    return is_scalp and reaches is False and not _is_muscle(suspect)


def _is_muscle(suspect: Suspect) -> bool:
    """Too brief, or one of many fast waves. The transient's own edges are left out."""
    rate, peak = suspect.rate, suspect.peak
    reach, own = round(0.2 * rate), round(0.04 * rate)
    around = suspect.trace[peak - reach : peak + reach + 1]
    fast = np.delete(around - without_muscle(around, rate), np.s_[reach - own : reach + own + 1])
    is_brief = suspect.measures.duration < 0.02
    return is_brief or float(fast.std()) > _MUSCLE_SHARE * suspect.measures.amplitude


def _is_heartbeat(suspect: Suspect) -> bool:
    """On a QRS complex, and again on the others: a discharge meets one only by chance."""
    if suspect.ecg is None:
        return _has_cardiac_field(suspect)
    rate, peak, reach = suspect.rate, suspect.peak, round(_BEAT_SECONDS * suspect.rate)
    size = np.abs(without_slow_waves(suspect.ecg, rate))
    beat = peak - reach + int(size[peak - reach : peak + reach + 1].argmax())
    tall = 0.6 * size.max()
    if size[beat] <= max(tall, 5 * np.median(size)):
        return False
    sharp, echoes = without_slow_waves(suspect.trace, rate), []
    size[:reach] = size[-reach - 1 :] = 0
    at = beat
    while True:
        size[max(at - 5 * reach, 0) : at + 5 * reach] = 0
        if size[at := int(size.argmax())] <= tall:
            break
        echoes.append(sharp[at + peak - beat] * sharp[peak])
    return bool(echoes) and float(np.median(echoes)) >= 0.5 * float(sharp[peak]) ** 2


def _has_cardiac_field(suspect: Suspect) -> bool:
    """A far source: an even slope from ear to ear, in a brief wave with no slow one after it."""
    head, measures = suspect.head, suspect.measures
    rows = head.referential[head.placed[head.referential]]
    if len(rows) < 12 or measures.duration > 0.08 or measures.has_slow_wave:
        return False
    plane = np.column_stack([head.places[rows, :2], np.ones(len(rows))])
    values = suspect.field[rows]
    slope = np.linalg.lstsq(plane, values)[0]
    is_even = np.var(values - plane @ slope) < 0.07 * np.var(values)
    return bool(is_even and abs(slope[0]) > abs(slope[1]))


def _is_movement(suspect: Suspect) -> bool:
    """Electrodes that jump each on their own, where the skull would have smoothed a field."""
    head, field = suspect.head, suspect.field
    rows = [row for row in head.referential.tolist() if head.neighbours(row).any()]
    if suspect.measures.amplitude > _LARGEST_SCALP and not suspect.measures.has_slow_wave:
        return True
    if not rows:
        return False
    near = np.array([head.neighbours(row) for row in rows])
    unexplained = field[rows] - near @ field / near.sum(axis=1)
    # The peak of any focal field stands above its neighbours.
    away = ~head.neighbours(suspect.row)[rows] & (np.array(rows) != suspect.row)
    return bool(np.abs(unexplained[away]).max(initial=0) > _ROUGH * abs(field[suspect.row]))
