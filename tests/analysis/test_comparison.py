from ied_viewer import Mark, Status
from ied_viewer.analysis.comparison.differences import differences, with_verdicts
from ied_viewer.analysis.comparison.scores import score_run
from ied_viewer.analysis.comparison.words import cautions, cells_of
from ied_viewer.analysis.tally import Lookup, Tally, tally
from ied_viewer.detectors.request import Request
from ied_viewer.review.outputs import Contents, Output
from ied_viewer.review.packing import pack

ACCEPTED = [Mark(t, status=Status.ACCEPTED, detector="auto") for t in (10, 20, 30)]
REVIEW = Lookup([*ACCEPTED, Mark(40, status=Status.REJECTED), Mark(50)], {})


def run(confidences, learnt=()):
    return Contents(pack([Mark(t, confidence=c) for t, c in confidences.items()]), pack(learnt))


def row(description, contents):
    score = score_run(Output(1, "", description, 0, ""), contents, REVIEW, 0.5)
    return cells_of(score)[1:], cautions([score], REVIEW.marks.values(), 0.5)


def test_only_a_rejected_mark_is_false():
    contents = run({10.1: 0.9, 20: 0.4, 40: 0.8, 50: 0.8, 60: 0.8})
    cells, said = row(Request("nnmf", settings={"rank": 3}).describe(), contents)
    assert cells == ["rank 3", "4", "1 of 3", "", "1", "2"]
    assert "proposed them: auto 3" in said and "Flattered" not in said


def test_a_detector_that_learnt_here_is_called_flattered():
    scfa, found = Request("scfa", "paper").describe(), {10: 0.9, 20: 0.9}
    cells, said = row(scfa, run(found, ACCEPTED[:1]))
    assert cells[:4] == ["paper", "2", "2 of 3 *", "1 of 2"]
    assert "* Flattered: it learnt from these marks" in said
    assert "auto's marks of this EEG" in row(scfa, run(found))[1]
    assert "if its model was made on this EEG" in row(scfa | {"model": "ab12"}, run(found))[1]
    assert row({"detector": "of a later release"}, run(found))[0][2] == "2 of 3"


def test_one_mark_finds_one_discharge_unless_it_covers_a_run():
    close = Lookup([Mark(t, status=Status.ACCEPTED) for t in (1, 1.2)], {})
    assert tally([Mark(1.1)], close) == Tally(found=1, missed=1)
    assert tally([Mark(0.5, duration=2)], close) == Tally(found=2)


def test_differences_tell_a_weak_candidate_from_none():
    pair = run({10: 0.9, 20: 0.9, 40: 0.7, 70: 0.2}), run({10.1: 0.6, 20: 0.3, 60: 0.8})
    found = with_verdicts(differences(pair, {}, 0.5), REVIEW)
    assert [(d.mark.onset, d.side, d.other, d.status) for d in found] == [
        (20, 0, 0.3, Status.ACCEPTED),
        (40, 0, None, Status.REJECTED),
        (60, 1, None, None),
    ]


def test_marks_at_one_moment_on_other_shafts_differ():
    contacts = {"LA1": ("LA", 1), "RA1": ("RA", 1)}
    left, right = (Contents(pack([Mark(5, channel=name)]), {}) for name in ("LA1", "RA1"))
    assert len(differences((left, right), contacts, 0.5)) == 2
    assert not differences((left, left), contacts, 0.5)
