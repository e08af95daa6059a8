"""The right answers for real files. `test_edf.py` has each kind of fault without them."""

import pytest

from ied_viewer import open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.recording.montages import available_montages
from ied_viewer.recording.windows import Reader

# Channels, duration, notes, and the montage that opens.
ANSWERS = {
    "nihon-kohden.EDF": (25, 29, 2, "Longitudinal"),
    "channel-types.edf": (42, 5, 8, "Longitudinal"),
    "subsecond-start.edf": (3, 5, 2, "As recorded"),
    "utf8-notes.edf": (11, 10, 2, "As recorded"),
    "dotted-labels.edf": (64, 124, 38, "Longitudinal"),
    "labels-tuh.edf": (33, 2, 0, "Longitudinal"),
    "labels-siena.edf": (35, 2, 0, "Longitudinal"),
    "labels-chb-mit.edf": (23, 2, 0, "As recorded"),
    "duplicate-labels.edf": (3, 10, 0, "As recorded"),
    "one-odd-record.edf": (25, 9.59375, 0, "Longitudinal"),
    "biosemi.bdf": (73, 1, 0, "Longitudinal"),
    "long-gaps.edf": (3, 15_840, 4, "As recorded"),
    "bad-date.edf": (2, 110, 0, "As recorded"),
    "plus-without-notes.edf": (8, 73, 0, "As recorded"),
    "ecog-fractional-rate.edf": (78, 21.67074, 1, "Bipolar contacts"),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_right_answers(shared_data, name):
    r = open_recording(shared_data / "edf" / name)
    assert (
        len(r.channels),
        r.duration,
        len(r.annotations),
        next(iter(available_montages(r))),
    ) == ANSWERS[name]


def test_a_slow_channel_keeps_its_level(shared_data):
    recording = open_recording(shared_data / "edf" / "sleep-mixed-rates.edf")
    assert Reader(recording, ["Temp rectal"], Band()).read(20, 30).data[0, 0] == pytest.approx(
        37.17, abs=0.01
    )
