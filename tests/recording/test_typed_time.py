from datetime import datetime
from types import SimpleNamespace

import pytest

from ied_viewer import IedViewerError
from ied_viewer.recording.typed_time import typed_time

HOUR = 3600
TWO_NIGHTS = SimpleNamespace(start=datetime(2021, 3, 2, 21, 4, 30), duration=36 * HOUR)
UNDATED = SimpleNamespace(start=None, duration=30 * HOUR)


@pytest.mark.parametrize(
    ("text", "near", "seconds"),
    [
        ("21:05:00", 0, 30),
        ("21:04", 0, 0),
        ("21.05.10", 0, 40),
        (" 9:05:00,5 PM", 0, 30.5),
        ("12:04:30 am", 0, 3 * HOUR),
        ("03:04:30", 0, 6 * HOUR),
        ("03:04:30", 25 * HOUR, 30 * HOUR),
        ("day 3 03:04:30", 0, 30 * HOUR),
        ("20:04:30", 0, 23 * HOUR),
        ("10 pm", 0, HOUR - 270),
        ("508.39 s", 0, 508.39),
        ("90min", 0, 1.5 * HOUR),
    ],
)
def test_a_typed_time(text, near, seconds):
    assert typed_time(text, TWO_NIGHTS, near) == seconds


def test_without_a_start_it_is_the_time_since_the_first_sample():
    assert typed_time("26:00:01", UNDATED, 0) == 26 * HOUR + 1


@pytest.mark.parametrize("text", ["", "noon", "508", "25:00", "13:00 pm", "10:61"])
def test_what_is_no_time_gets_examples(text):
    with pytest.raises(IedViewerError, match="such as 21:04"):
        typed_time(text, TWO_NIGHTS, 0)


@pytest.mark.parametrize("text", ["day 1 20:00", "day 3 12:00", "37 h"])
def test_a_time_outside_the_recording_is_refused(text):
    with pytest.raises(IedViewerError, match="outside this recording"):
        typed_time(text, TWO_NIGHTS, 0)
