import re
from dataclasses import replace
from pathlib import Path

import pytest

from ied_viewer.analysis.evaluation import compare_marks
from ied_viewer.analysis.protocols import run_protocol
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.model import load_model, save_model
from ied_viewer.detectors.run import detector_for
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark, Status
from ied_viewer.simulate import simulate
from tests.concurrent_patients import SCALP, patient, small, trained, unseen_auc

FIXTURES = Path(__file__).parents[2] / "fixtures"
WITH_FACTORS = ["smca", "sca-iedp", "smlrat", "msti-cpd", "msti-td", "least-squares"]
CLASSICAL = ["kurtosis", "tf", *WITH_FACTORS]
NAMES = [*CLASSICAL, "unet-cgan", "vae-cgan", "aae", "asae"]


@pytest.mark.parametrize("name", NAMES)
def test_a_saved_model_finds_unseen_discharges_in_continuous_eeg(name, tmp_path):
    save_model(trained(name)[1], tmp_path / "model")
    model, unseen = load_model(tmp_path / "model"), patient(9)
    found = detector_for(model).detect(unseen.recording, model).marks
    assert compare_marks(found, unseen.marks, minutes=1).sensitivity_at(2) > 0.9


@pytest.mark.parametrize("name", CLASSICAL)
def test_the_paper_preset_learns(name):
    detector = small(name, "paper", **({"rank": 3} if name[:4] in ("msti", "sca-") else {}))
    assert unseen_auc(detector, detector.train([patient()])) > 0.85


@pytest.mark.parametrize(("name", "ranks"), [("sca-iedp", range(1, 5)), ("msti-td", range(3, 9))])
def test_nested_cross_validation_chooses_a_rank(name, ranks):
    marked = replace(patient(), marks=patient().marks[:8])
    model = small(name, "paper", classifier="knn", features=5).train([marked])
    assert model.arrays["temporal_factors"].shape[1] in ranks


@pytest.mark.parametrize("name", ["msti-td", "smlrat"])
def test_a_decomposition_says_when_it_cannot_afford_every_discharge(name, monkeypatch):
    assert trained(name)[1].facts["notes"] == []
    detector = small(
        name, "paper", classifier="dlda", scales=4, **({"rank": 3} if "msti" in name else {})
    )
    monkeypatch.setattr(f"{type(detector).__module__}._MOST_VALUES", 1)
    (note,) = detector.train([patient()]).facts["notes"]
    assert re.search("decomposition took [12]0 of 39 discharges", note)


@pytest.mark.parametrize("name", WITH_FACTORS)
def test_factors_have_the_layout_that_the_window_shows(name):
    model = trained(name)[1]
    temporal = model.arrays["temporal_factors"]
    assert len(temporal) == model.facts["before"] + model.facts["after"]
    assert len(model.arrays.get("spatial_factors", SCALP)) == len(model.channels)


@pytest.mark.parametrize("name", [name for name in NAMES if name != "msti-cpd"])
def test_a_version_1_model_still_detects(name):
    model = load_model(FIXTURES / f"{name}-v1.iedmodel")
    assert unseen_auc(detector_for(model), model) > 0.95


@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_model_is_refused(name):
    detector, model = trained(name)
    key = next(k for k in model.arrays if k.endswith(("selected", "dense.weight", "children")))
    damaged = replace(model, arrays=model.arrays | {key: model.arrays[key][:1] + 10**6})
    with pytest.raises(IedViewerError, match="damaged"):
        detector.detect(patient().recording, damaged)


@pytest.mark.parametrize("name", ["sca-iedp", "least-squares"])
def test_buried_discharges_are_found_well_above_chance(name):
    made = simulate("concurrent", 3, seed=1, per_minute=30)
    marks = [Mark(d.onset, status=Status.ACCEPTED, score=d.score) for d in made.discharges]
    marked = MarkedRecording(from_array(made.data(), made.rate, made.labels), marks)
    assert run_protocol("halves", small(name), [marked]).mean.auc > 0.8
