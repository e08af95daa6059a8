import shutil
from collections import Counter

import pytest

from ied_viewer import Status
from ied_viewer.case import open_case


def channels_in_view(path):
    with open_case(path) as case:
        return Counter(mark.channel for mark in case.marks())


def accept_five(path, channel):
    with open_case(path) as case:
        review = case.review
        keys = [k for k, m in review.marks.items() if m.channel == channel and m.confidence >= 0.5]
        review.decide(keys[:5], Status.ACCEPTED)


@pytest.fixture
def bitemporal(shared_data, tmp_path):
    return shutil.copyfile(shared_data / "hybrid" / "arith19.edf", tmp_path / "arith19.edf")


def test_accepting_marks_at_f8_leaves_the_left_temporal_focus_in_view(command, bitemporal):
    command("detect", bitemporal)
    before = channels_in_view(bitemporal)
    assert before["T3"] >= 20
    accept_five(bitemporal, "F8")
    assert "Left view: 0." in command("learn", bitemporal)
    assert channels_in_view(bitemporal) >= before


@pytest.mark.parametrize("file", ["scalp_file", "depth_file"])
def test_learn_hides_no_focus_and_does_not_compound(command, request, file):
    path = request.getfixturevalue(file)
    command("detect", path)
    before = channels_in_view(path)
    accept_five(path, before.most_common(1)[0][0])
    assert "Lowered: 0." in command("learn", path)
    assert channels_in_view(path) >= before
    assert "Nothing changed" in command("learn", path)


def test_learn_says_what_it_lacks_and_makes_no_review(refusal, scalp_file, tmp_path):
    assert "Accept or reject a few marks" in refusal("learn", scalp_file)
    assert "no review" in refusal("learn", scalp_file, "--review", tmp_path / "other.iedreview")
    assert not list(tmp_path.glob("*.iedreview"))
