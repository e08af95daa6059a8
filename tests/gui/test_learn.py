import shutil
from collections import Counter

import pytest

from ied_viewer import Status


def in_view(user):
    return Counter(mark.channel for mark in user.session.case.marks())


def decide_on(user, channel, key, count):
    marks = user.session.review.marks
    shown = [k for k, m in marks.items() if m.channel == channel and m.confidence >= 0.5]
    for chosen in shown[:count]:
        user.session.show_marks([chosen])
        user.press(key)


def press_and_wait(user, key):
    user.press(key)
    user.wait()


@pytest.fixture(params=["simulated", "arith19"])
def two_foci(request, tmp_path):
    if request.param == "simulated":
        return request.getfixturevalue("scalp_file")
    source = request.getfixturevalue("shared_data") / "hybrid" / "arith19.edf"
    return shutil.copyfile(source, tmp_path / source.name)


def test_accepting_one_focus_leaves_the_other_in_view(user, two_foci):
    user.open(two_foci)
    press_and_wait(user, "Ctrl+D")
    before = in_view(user)
    (first, _), (_, others) = before.most_common(2)
    assert others >= 5
    decide_on(user, "F8" if two_foci.stem == "arith19" else first, "A", 5)
    press_and_wait(user, "Ctrl+L")
    assert "Left view: 0." in user.workspace.banner.label.text()
    assert in_view(user) >= before


def test_learn_is_undone_at_once_and_redone_after_reopening(user, scalp_file):
    user.open_with_marks(scalp_file)
    channel = in_view(user).most_common(1)[0][0]
    decide_on(user, channel, "R", 5)
    user.session.final_action = "A detection"
    before = user.session.review.sorted_marks()
    waiting = user.session.marks.with_status(Status.CANDIDATE).sum()
    press_and_wait(user, "Ctrl+L")
    after = user.session.review.sorted_marks()
    left = waiting - user.session.marks.with_status(Status.CANDIDATE).sum()
    assert f"Left view: {left} ({channel} " in user.workspace.banner.label.text()
    user.press("Ctrl+Z")
    assert user.session.review.sorted_marks() == before
    assert user.session.marks.with_status(Status.CANDIDATE).sum() == waiting
    assert "Left view" not in user.workspace.banner.label.text()
    user.window.close_recording()
    user.open(scalp_file)
    user.press("Ctrl+Shift+Z")
    assert user.session.review.sorted_marks() == after


def test_a_slider_raised_while_learning_is_respected(user, scalp_file):
    user.open_with_marks(scalp_file)
    decide_on(user, in_view(user).most_common(1)[0][0], "R", 2)
    user.session.learn()
    user.session.marks.set_threshold(0.9)
    shown = user.session.marks.shown.sum()
    user.wait()
    assert "Lowered: 0" not in user.workspace.banner.label.text()
    assert user.session.marks.shown.sum() == shown
