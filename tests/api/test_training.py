import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ied_viewer import (
    IedViewerError,
    IedViewerWarning,
    Mark,
    Model,
    Status,
    detect,
    findings,
    load_model,
    open_recording,
    to_annotations,
    train,
)
from ied_viewer.analysis.tally import Tally
from ied_viewer.api.training import as_sources
from ied_viewer.cli.app import run
from ied_viewer.cohort.adaptation import Adaptation
from ied_viewer.cohort.training import Trained
from ied_viewer.cohort.trial import Trial
from ied_viewer.default_model import set_default_model
from ied_viewer.detectors import model as stored
from ied_viewer.exchange.importing import read_marks
from ied_viewer.settings import Settings

FIXTURES = Path(__file__).parents[1] / "fixtures"
QUICK = {"until": 90, "channels": ["F7", "T3", "T5", "F8", "T4", "T6"]}


def test_a_model_is_the_commands_own_and_is_applied_like_its_file(scalp_file, raw, tmp_path):
    ours, theirs = tmp_path / "ours.iedmodel", tmp_path / "theirs.iedmodel"
    flags = ["--until", "90", "--channels", ",".join(QUICK["channels"]), "-o", str(theirs)]
    assert run(["train", str(scalp_file), "--detector", "cfa", *flags]) == 0
    model = train(open_recording(scalp_file), "cfa", **QUICK)
    model.save(ours)
    assert ours.read_bytes() == theirs.read_bytes()

    raw.set_annotations(to_annotations(read_marks(scalp_file.with_suffix(".csv")), raw))
    from_raw = train([raw], "cfa", marks=[raw.annotations], settings=model.settings, **QUICK)
    np.testing.assert_allclose(from_raw.temporal_factors, model.temporal_factors, atol=1e-3)
    assert detect(raw.crop(0, 30), model=model) == detect(raw, model=theirs) != []


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.iedmodel")), ids=lambda path: path.stem)
def test_every_released_model_can_be_inspected(path):
    model = pickle.loads(pickle.dumps(load_model(path)))
    assert path.stem.startswith(model.detector) and model.detector in repr(model)
    assert model.preset in ("default", "paper") and "preset" not in model.settings
    assert (model.sfreq is None) == (model.temporal_factors is None)
    if model.spatial_factors is not None:
        assert len(model.spatial_factors) == len(model.channels)
        model.spatial_factors[:] = 0
        assert model.spatial_factors.any()


def test_a_model_shows_only_what_is_promised():
    assert {name for name in dir(Model) if not name.startswith("_")} == {
        *("detector", "preset", "settings", "channels", "save"),
        *("sfreq", "temporal_factors", "spatial_factors", "plot_factors"),
    }


def test_saving_replaces_nothing_but_an_ordinary_model(scalp_file, tmp_path):
    model = load_model(FIXTURES / "scfa-v1.iedmodel")
    default = Path(shutil.copy(FIXTURES / "auto-v1.iedmodel", tmp_path))
    set_default_model(Settings.load(), default)
    (samples := tmp_path / "other.fdt").write_bytes(b"samples")
    for precious in (scalp_file, scalp_file.with_suffix(".csv"), samples, default):
        before = precious.read_bytes()
        with pytest.raises(IedViewerError, match=precious.name):
            model.save(precious)
        assert precious.read_bytes() == before
    with pytest.raises(IedViewerError, match="is a review"):
        model.save(tmp_path / "scalp.edf.iedreview")
    model.save(older := shutil.copy(FIXTURES / "tf-v1.iedmodel", tmp_path))
    assert load_model(older).detector == "scfa"


def test_marks_that_cannot_be_learnt_from_are_explained(raw, scalp_file):
    with pytest.raises(IedViewerError, match=r"raw\.annotations"):
        train(raw, "scfa")
    with pytest.raises(IedViewerError, match="an entry for each of the 2"):
        train([raw, scalp_file], "scfa", marks=[Mark(1), Mark(2)])
    with pytest.raises(IedViewerError, match="past the end"):
        train(scalp_file, "scfa", marks=[Mark(25_600, status=Status.ACCEPTED)])
    with pytest.warns(IedViewerWarning, match="candidates"), pytest.raises(IedViewerError):
        train(raw, "scfa", marks=[Mark(t) for t in range(20)])


def test_a_part_of_a_recording_is_not_taken_for_the_whole(scalp_file):
    whole = open_recording(scalp_file)
    for part in (whole.crop(stop=60), whole.select(["T3", "T4"])):
        with pytest.raises(IedViewerError, match="A part of"):
            train(part, "cfa")
        with pytest.raises(IedViewerError, match="A part of"):
            findings(part)


def test_a_mistyped_review_does_not_fall_back_on_the_table(scalp_file, tmp_path):
    with pytest.raises(IedViewerError, match="There is no review"):
        train(scalp_file, "cfa", review=tmp_path / "typo.iedreview")


def test_recordings_may_come_from_a_glob(scalp_file):
    sources = as_sources(scalp_file.parent.glob("*.edf"), None)
    assert [source.path.name for source in sources] == ["scalp.edf"]


def test_the_verdict_on_an_adapted_model_says_what_it_rests_on(scalp_file, monkeypatch):
    learnt = stored.load_model(FIXTURES / "auto-v1.iedmodel")
    learnt = replace(learnt, facts={"decisions": {"scalp": 90, "intracranial": 9}})
    trial = Trial(Tally(10, 30), Tally(40), 1.0, {"scalp"})
    trained = Trained(learnt, 0, Adaptation(learnt, trial, 1, [], "file", []))
    monkeypatch.setattr("ied_viewer.cohort.training.train_on", lambda *_, **__: trained)
    with pytest.warns(IedViewerWarning, match="better.*one patient's.*intracranial .* UNTRIED"):
        train(scalp_file, "auto")
