import json
from pathlib import Path

import pytest

from ied_viewer import IedViewerError, Mark, Status
from ied_viewer.review.outputs import MOST_OUTPUTS, contents_of, kept_outputs
from ied_viewer.review.packing import pack, unpack
from ied_viewer.review.relocation import Relocation, relocate
from ied_viewer.review.review import Review

FIXTURE = Path(__file__).parents[1] / "fixtures" / "outputs-v1.json"
FOUND = [
    Mark(2.503906, channel="T3", channels=("T3", "F7"), confidence=0.9731),
    Mark(80000.25, duration=1.5, channel="L'1", confidence=0.12),
]


@pytest.fixture
def review(tmp_path):
    with Review(tmp_path / "a.iedreview", "signal", "reader") as opened:
        yield opened


def runs(review):
    store = review.store
    return [(o.detector, contents_of(store, o).marks()) for o in kept_outputs(store)]


def test_a_run_is_kept_whole_through_decisions_and_later_runs(review):
    review.add(Mark(2.5, status=Status.ACCEPTED))
    review.add_detection(FOUND, {"detector": "auto"})
    review.add_detection([Mark(7)], {"detector": "scfa"})
    review.add_empty_run({"detector": "nnmf"})
    with Review(review.path, "signal") as again:
        assert [mark.onset for mark in again.sorted_marks()] == [2.5, 7]
        assert runs(again) == [("auto", FOUND), ("scfa", [Mark(7)]), ("nnmf", [])]
        assert [set(run) for run in again.store.runs()] == [{"time", "detector"}] * 2


def test_the_first_format_stays_readable(review):
    for name, value in json.loads(FIXTURE.read_text()).items():
        review.remember(name, value)
    assert runs(review) == [("scfa", FOUND)]
    contents = contents_of(review.store, *kept_outputs(review.store))
    assert contents.accepted_then() == [Mark(2.5, channel="F7")]


def test_packing_moves_no_mark_across_a_threshold():
    for hundredths in range(1, 101):
        level = hundredths / 100
        packed = pack([Mark(1, confidence=level), Mark(2, confidence=level - 1e-7)])
        assert [mark.onset for mark in unpack(packed, level)] == [1]


def test_tuning_one_detector_spares_the_others_and_a_repetition_adds_nothing(review):
    for _ in range(2):
        review.add_detection(FOUND, {"detector": "auto"})
    assert len(runs(review)) == 1
    for second in range(MOST_OUTPUTS + 2):
        review.add_detection([Mark(second)], {"detector": "nnmf"})
    assert runs(review)[:2] == [("auto", FOUND), ("nnmf", [Mark(3)])]
    stored = review.store.connection.execute("SELECT 1 FROM facts WHERE name LIKE 'outputs v1: %'")
    assert len(stored.fetchall()) == len(runs(review)) == MOST_OUTPUTS


def test_the_kept_marks_are_limited_in_all(review, monkeypatch):
    monkeypatch.setattr("ied_viewer.review.outputs.MAX_MARKS", 4)
    for name in "abc":
        review.add_detection(FOUND, {"detector": name})
    assert [name for name, _ in runs(review)] == ["b", "c"]


def test_runs_follow_the_signal_and_a_damaged_one_stops_nothing(review):
    review.add(Mark(1, channel="T3", status=Status.ACCEPTED))
    review.add_detection([Mark(3)], {"detector": "nnmf"})
    review.add_detection(FOUND[:1], {"detector": "auto"})
    review.remember("outputs v1: 1", {"found": {"names": [], "places": "junk"}, "accepted": {}})
    relocation = Relocation(lambda onset, length: (onset + 10, length), str.lower, {})
    relocate(review.store, lambda: relocation, write=True)
    damaged, moved = (contents_of(review.store, output) for output in kept_outputs(review.store))
    assert moved.marks() == [
        Mark(12.503906, channel="t3", channels=("t3", "f7"), confidence=0.9731)
    ]
    assert moved.accepted_then() == [Mark(11, channel="t3")]
    with pytest.raises(IedViewerError, match="damaged"):
        damaged.marks()
