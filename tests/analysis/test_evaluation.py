import pytest

from ied_viewer.analysis.curve_plot import save_curve
from ied_viewer.analysis.evaluation import compare_marks, compare_pooled
from ied_viewer.errors import IedViewerError
from ied_viewer.review import Mark, Status

REFERENCE = [Mark(10), Mark(20), Mark(30), Mark(40), Mark(50, status=Status.REJECTED)]
MARKS = [
    Mark(10.1, confidence=0.9),
    Mark(10.0, confidence=0.8),
    Mark(20.15, confidence=0.7),
    Mark(30.2, confidence=0.6),
    Mark(40, confidence=0.2),
    Mark(50, confidence=0.2),
    Mark(60, status=Status.REJECTED),
]


def test_each_reference_mark_is_found_once_within_the_tolerance():
    summary = compare_marks(MARKS, REFERENCE, minutes=4).summary
    assert (summary.true, summary.false, summary.missed) == (2, 2, 2)
    assert summary.sensitivity == summary.precision == summary.f1 == summary.false_per_minute == 0.5
    assert compare_marks(MARKS, REFERENCE, tolerance=0.25).summary.true == 3


def test_the_curve_has_a_point_for_each_confidence():
    found = compare_marks(MARKS, REFERENCE, minutes=2)
    points = [(point.threshold, point.true, point.false) for point in found.curve]
    assert points == [(0.9, 1, 0), (0.8, 1, 1), (0.7, 2, 1), (0.6, 2, 2), (0.2, 3, 3)]
    assert [found.sensitivity_at(rate) for rate in (0, 1, 1.5)] == [0.25, 0.5, 0.75]


def test_figures_that_cannot_be_known_are_none():
    empty = compare_marks([], [])
    summary = empty.summary
    assert {summary.sensitivity, summary.precision, summary.f1, summary.false_per_minute} == {None}
    assert empty.sensitivity_at(1) is None


def test_a_mark_without_confidence_counts_at_any_threshold():
    assert compare_marks([Mark(10)], REFERENCE, threshold=1).summary.true == 1


def test_pooled_recordings_do_not_match_each_other():
    summary = compare_pooled([([Mark(1)], []), ([], [Mark(1)])]).summary
    assert (summary.true, summary.false, summary.missed) == (0, 1, 1)


@pytest.mark.parametrize(
    "bad", [{"tolerance": -1}, {"tolerance": float("nan")}, {"minutes": 0}, {"threshold": 2}]
)
def test_impossible_settings_are_refused(bad):
    with pytest.raises(IedViewerError, match="cannot"):
        compare_marks(MARKS, REFERENCE, **bad)


def test_the_curve_is_plotted_even_when_empty(tmp_path):
    save_curve(compare_marks(MARKS, REFERENCE, minutes=2), tmp_path / "curve.png")
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")
    save_curve(compare_marks([], []), tmp_path / "empty.svg")
    assert "False marks" in (tmp_path / "empty.svg").read_text(encoding="utf-8")
    with pytest.raises(IedViewerError, match=r"End it in \.png"):
        save_curve(compare_marks([], []), tmp_path / "curve.edf")
