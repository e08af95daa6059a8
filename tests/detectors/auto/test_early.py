from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from ied_viewer.detectors.auto.depth.restlessness import Highs
from ied_viewer.detectors.auto.scalp import recurrence
from ied_viewer.detectors.run import run_detector
from ied_viewer.progress import Cancelled, Progress
from ied_viewer.recording import blocks
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.recording import Span
from ied_viewer.review.matching import match_marks
from ied_viewer.simulate import simulate


@pytest.fixture(scope="module")
def concurrent():
    """Four minutes, with a gap after the third."""
    simulation = simulate("concurrent", minutes=4, seed=2, per_minute=15)
    recording = from_array(simulation.data(), simulation.rate, list(simulation.labels))
    return replace(recording, spans=(Span(0, 180, 0), Span(200, 260, 180)))


@pytest.fixture(autouse=True)
def short_steps(monkeypatch):
    monkeypatch.setattr(recurrence, "STRETCH_SECONDS", 30.0)
    monkeypatch.setattr(blocks, "_VALUES_PER_BLOCK", 1)


@pytest.mark.parametrize("kinds", [["scalp"], ["scalp", "intracranial"]])
def test_marks_come_early_once_each_and_change_nothing(concurrent, kinds):
    recording = concurrent.select(c.name for c in concurrent.channels if c.type.value in kinds)
    done, early, first_at = [], [], []

    def offer(marks):
        early.extend(marks)
        first_at.extend(done[-1:] if marks else ())

    progress = Progress(lambda fraction, _: done.append(fraction))
    found = run_detector("auto", recording, progress=progress, offer=offer)
    assert found == run_detector("auto", recording)
    assert done == sorted(done) and first_at[0] < 0.6
    due = [mark for mark in found.marks if mark.onset <= early[-1].onset + 0.01]
    assert len(match_marks(early, dict(enumerate(due)))) == len(early) == len(due) > 5
    assert early == due or kinds != ["scalp"]


def test_restlessness_from_a_stream_is_that_from_the_whole():
    times = np.r_[0:200:2.0, 290:400:2.0]
    whole = Highs(times, np.random.default_rng(0).uniform(-9, -3, (1, len(times))))
    highs, judged = Highs(times[:0], whole.logits[:, :0]), 0.0
    for first in range(0, len(times), 7):
        highs = highs.followed_by(Highs(*(each[..., first : first + 7] for each in whole)))
        while judged < highs.known_until:
            assert highs.restlessness(0, judged) == whole.restlessness(0, judged)
            judged += 0.7
    assert judged > 360 and len(highs.times) < 40


def test_a_cancel_in_step_gives_back_the_thread_limits(concurrent):
    def stop(fraction, _):
        if fraction > 0.3:
            raise Cancelled

    with threadpool_limits(2):
        before = threadpool_info()
        with pytest.raises(Cancelled):
            run_detector("auto", concurrent, progress=Progress(stop))
        assert threadpool_info()[: len(before)] == before
