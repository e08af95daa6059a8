import pickle
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import mne
import numpy as np
import pytest

import ied_viewer
from ied_viewer import IedViewerError, IedViewerWarning, Mark, detect
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.request import Request

MODEL = Path(__file__).parents[1] / "fixtures" / "scfa-v1.iedmodel"


@pytest.fixture
def given(monkeypatch):
    """The marks that reach a detector, which has one thing to say."""
    marks = []

    def run(self, recording, examples):
        marks.extend(examples)
        return Detection([Mark(1, confidence=0.9)], ("It has something to say.",))

    monkeypatch.setattr(Request, "run", run)
    return marks


def said(*arguments, **keywords):
    with pytest.warns(IedViewerWarning) as caught:
        detect(*arguments, **keywords)
    assert {warning.filename for warning in caught} == {__file__}
    return " ".join(str(warning.message) for warning in caught)


def test_marks_that_teach_nothing_are_pointed_out(raw, given):
    assert "2 of the 2 marks are candidates" in said(raw, "scfa", marks=[Mark(3), Mark(9)])
    assert "auto does not learn" in said(raw, marks=[Mark(3, status="accepted")])
    assert "a model learns no more" in said(raw, model=MODEL, marks=[Mark(3)])
    assert said(raw, marks=None) == said(raw, marks=[]) == "scalp.edf: It has something to say."


def test_marks_may_be_annotations_or_a_table(raw, scalp_file, given):
    raw.set_annotations(mne.Annotations([30], [0], ["spike"])).crop(10)
    said(raw, "scfa", marks=raw.annotations)
    assert [(mark.onset, mark.status) for mark in given] == [(20, "accepted")]
    assert said(scalp_file, "scfa", marks=scalp_file.with_suffix(".csv")).startswith("scalp.edf: ")
    assert len(given) == len(scalp_file.with_suffix(".csv").read_text().splitlines())


def test_a_program_that_makes_every_warning_an_error_goes_on(raw, given):
    with warnings.catch_warnings(record=True, action="error") as shown:
        assert detect(raw)
        warnings.simplefilter("ignore", IedViewerWarning)
        assert detect(raw)
        assert len(shown) == 1
        warnings.simplefilter("error", IedViewerWarning)
        with pytest.raises(IedViewerWarning):
            detect(raw)


def test_epochs_are_sent_to_the_estimators():
    epochs = mne.EpochsArray(np.zeros((2, 1, 9)), mne.create_info(1, 99.0, "eeg"), verbose="error")
    for wrong in (epochs, epochs.average(), epochs.get_data()):
        for function in (detect, ied_viewer.findings, lambda x: ied_viewer.train(x, "scfa")):
            with pytest.raises(IedViewerError, match=r"ied_viewer\.estimators"):
                function(wrong)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"path_or_raw": None}, "Give a path"),
        ({"path_or_raw": ["a.edf", "b.edf"]}, "one at a time"),
        ({"detector": ied_viewer.load_model(MODEL)}, "model="),
        ({"model": 3}, "what train returns"),
        ({"threshold": "high"}, "a number"),
        ({"channels": [0, 1]}, "list of names"),
        ({"settings": ["rank"]}, "a dict"),
        ({"detector": "scfa", "marks": [1.5]}, r"Mark\(seconds"),
        ({"detector": "scfa", "marks": Mark(1)}, "a list of Mark"),
        ({"detector": "scfa", "marks": [Mark(1, status="yes")]}, "Give a Status"),
        ({"detector": "scfa", "marks": mne.Annotations(1, 0, "spike")}, "from_annotations"),
    ],
)
def test_a_wrong_type_names_the_way_out(scalp_file, keywords, words):
    with pytest.raises(IedViewerError, match=words):
        detect(**{"path_or_raw": scalp_file} | keywords)


def test_importing_loads_none_of_the_work():
    script = "import sys, ied_viewer; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"mne", "scipy", "sqlite3", "ied_viewer.cohort", "ied_viewer.case"} & set(loaded)


def test_detect_is_still_where_the_first_release_defined_it():
    assert pickle.loads(b"cied_viewer.api\ndetect\n.") is detect


def test_marks_outside_the_recording_are_pointed_out(raw, given):
    marks = [Mark(t, status="accepted") for t in (3, 25_600)]
    assert "1 of the 2 marks lie outside" in said(raw, "scfa", marks=marks)


def test_each_raw_of_a_loop_gets_its_own_warning(raw, scalp_file, given):
    other = mne.io.read_raw_edf(
        shutil.copy(scalp_file, scalp_file.with_stem("next")), verbose="error"
    )
    with warnings.catch_warnings(record=True, action="default") as shown:
        for each in (raw, other):
            detect(each)
    assert [str(warning.message).split(":")[0] for warning in shown] == ["scalp.edf", "next.edf"]
