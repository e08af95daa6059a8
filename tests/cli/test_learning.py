import json
import shutil
import zipfile

import pytest
import typer

from ied_viewer.cli.app import app
from ied_viewer.cli.options import flag_of
from ied_viewer.detectors.registry import DETECTORS
from ied_viewer.detectors.run import run_detector
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from tests.edf_files import CAP, noise


def test_train_detect_with_the_model_and_evaluate(command, refusal, scalp_file):
    model, found, curve = (
        scalp_file.with_name(name) for name in ("m.iedmodel", "found.csv", "curve.png")
    )
    command("train", scalp_file, "--detector", "tca-sca", "--until", 150, "-o", model)
    command("detect", scalp_file, "--model", model, "--threshold", 0, "-o", found)
    result = json.loads(
        command("evaluate", found, scalp_file.with_suffix(".csv"), "--json", "--plot", curve)
    )
    assert result["minutes"] == 4
    assert result["summary"]["sensitivity"] > 0.7
    assert curve.read_bytes().startswith(b"\x89PNG")
    assert "Precision" in command("evaluate", found, found)
    assert "Fp1" in refusal("detect", scalp_file, "--model", model, "--channels", "T3,T4")

    newer = model.with_name("newer.iedmodel")
    with zipfile.ZipFile(newer, "w") as archive:
        archive.writestr("model.json", json.dumps({"format": "ied-viewer model", "version": 2}))
    content = newer.read_bytes()
    assert "newer IED Viewer" in refusal("detect", scalp_file, "--model", newer)
    assert newer.read_bytes() == content


def test_a_protocol_runs_on_a_folder(command, scalp_file):
    shutil.copy(scalp_file, scalp_file.with_stem("unmarked"))
    printed = command(
        "evaluate", scalp_file.parent, "--protocol", "halves", "--detector", "lpp-svm", "--json"
    )
    result = json.loads(printed)
    assert result["mean"]["auc"] > 0.8
    assert "unmarked" in result["skipped"][0]


def test_training_says_what_it_lacks(refusal, scalp_file):
    words = "train", scalp_file, "--detector", "scfa", "-o", scalp_file.with_name("m")
    assert "more" in refusal(*words, "--until", 2)
    scalp_file.with_suffix(".csv").unlink()
    assert "--marks" in refusal(*words)


def test_with_no_review_a_learner_trains_itself_or_says_that_it_cannot(scalp_file):
    found = run_detector("lpp-svm", open_recording(scalp_file))
    assert "confident marks of auto" in found.messages[0]
    assert sum(mark.confidence >= 0.5 for mark in found.marks) > 10
    nothing = run_detector("lpp-svm", from_array(noise((19, 12_000), size=5), 200, CAP))
    assert (nothing.marks, nothing.replaces_candidates) == ([], False)
    assert "nothing to learn from" in nothing.messages[0]


@pytest.mark.parametrize("name", DETECTORS)
def test_no_setting_is_shadowed_by_a_commands_own_flag(name):
    commands = typer.main.get_command(app).commands
    own = {
        flag
        for key in ("detect", "train", "evaluate")
        for p in commands[key].params
        for flag in p.opts
    }
    assert not own & {
        flag_of(option.name) for option in DETECTORS[name].load().parameter_type.options()
    }
