import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ied_viewer import Mark, Status
from ied_viewer.cohort.material import marked_recording
from ied_viewer.cohort.trial import Tally, Trial, choose_left_out, tally_marks
from ied_viewer.detectors.auto.weights import shipped_model, weights_for
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.model import load_model, save_model
from ied_viewer.detectors.registry import create_detector
from ied_viewer.recording import ChannelType
from ied_viewer.recording.memory import from_array
from ied_viewer.simulate import simulate
from ied_viewer.simulate.head import Head
from tests.edf_files import CAP, noise, signal, write_edf

pytest.importorskip("torch")

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def steps(monkeypatch):
    return lambda count: monkeypatch.setattr(
        "ied_viewer.detectors.auto.training.adaptation._MOST_STEPS", count
    )


def write_patient(path, seed):
    """A minute with bursts of fast activity, which the shipped model does not mark."""
    simulation = simulate(minutes=1, seed=seed, foci=0)
    data, labels = simulation.data()[:21], simulation.labels[:21]
    times, onsets = np.arange(data.shape[1]) / 256, np.arange(2, 59, 2.3)
    for onset in onsets:
        burst = np.cos(2 * np.pi * 22 * (times - onset)) * np.exp(-(((times - onset) / 0.13) ** 2))
        data -= np.outer(Head(labels).patch(labels[seed + 1], 0.6), 70 * burst)
    write_edf(path, list(map(signal, labels, data)), 60)
    path.with_suffix(".csv").write_text("\n".join(["onset", *map(str, onsets)]))


def test_it_learns_a_new_kind_keeps_the_old_and_reports_on_a_patient_left_out(
    command, steps, tmp_path, simulated_files
):
    steps(120)
    for seed in range(4):
        write_patient(tmp_path / f"smith{seed}.edf", seed)
    model, found = tmp_path / "ours.iedmodel", tmp_path / "found.csv"
    printed = command("train", tmp_path, "--detector", "auto", "--complete", "-o", model)
    assert "3 recording(s)" in printed
    assert "is better" in printed
    trial = load_model(model).facts["trial"]
    assert trial["shipped"]["found"] <= 5
    assert trial["adapted"]["found"] >= 18
    assert "smith" not in str(load_model(model).facts)
    ordinary = simulated_files / "scalp.edf"
    command("detect", ordinary, "--model", model, "-o", found)
    count = len(ordinary.with_suffix(".csv").read_text().splitlines())
    assert len(found.read_text().splitlines()) == pytest.approx(count, rel=0.2)


@pytest.mark.parametrize("kind", [ChannelType.SCALP, ChannelType.INTRACRANIAL])
def test_only_the_network_with_marks_changes_and_no_gain_is_said(
    kind, command, steps, scalp_file, depth_file, tmp_path
):
    steps(2)
    path, output = scalp_file if kind is ChannelType.SCALP else depth_file, tmp_path / "m.iedmodel"
    printed = command("train", path, "--detector", "auto", "-o", output)
    assert "NO BETTER" in printed
    assert "the end of the one patient's EEG" in printed
    for each in (ChannelType.SCALP, ChannelType.INTRACRANIAL):
        own, shipped = (weights_for(each, model)["shape"] for model in (load_model(output), None))
        assert np.array_equal(own, shipped) == (each is not kind)


@pytest.mark.parametrize(
    ("rate", "labels", "channel", "duration"),
    [
        (249.85, CAP, "F7-T3", 0),
        (250, CAP, "left temporal", 1),
        (250, [f"EEG {n}" for n in range(1, 41)], "EEG 40", 0),
        (999.412, ["LA1", "LA2", "LA3"], "LA2-LA3", 0.3),
        (200, ["LA1", "LA2", "LA3"], "", 0),
    ],
)
def test_marks_as_hospitals_write_them_are_taught(rate, labels, channel, duration, monkeypatch):
    taught = []
    monkeypatch.setattr(
        "ied_viewer.detectors.auto.training.adaptation.fit",
        lambda network, steps, *_, **__: taught.extend(next(steps)[1:] + next(steps)[1:]),
    )
    recording = from_array(noise((len(labels), round(40 * rate))), rate, labels)
    marks = [
        Mark(at, duration=duration, channel=channel, status=Status.ACCEPTED)
        for at in range(2, 38, 3)
    ]
    create_detector("auto").train([MarkedRecording(recording, marks)])
    assert sum(len(batch.positions) for batch in taught) >= 4


def test_a_complete_list_still_counts_beside_a_review(command, scalp_file, tmp_path):
    listed = marked_recording(scalp_file).marks
    (tmp_path / "one.txt").write_text(f"onset,status\n{listed[0].onset},rejected\n")
    command("import", scalp_file, tmp_path / "one.txt")
    statuses = [mark.status for mark in marked_recording(scalp_file, complete=True).marks]
    assert statuses == [Status.REJECTED] + [Status.ACCEPTED] * (len(listed) - 1)


def test_a_mark_on_another_shaft_is_no_hit():
    recording = from_array(np.zeros((6, 2000)), 200, ["LA1", "LA2", "LA3", "RA1", "RA2", "RA3"])
    marked = MarkedRecording(recording, [Mark(5, channel="LA1", status=Status.ACCEPTED)], True)
    assert tally_marks([Mark(5, channel="RA1", confidence=1)], marked) == Tally(missed=1, false=1)
    assert tally_marks([Mark(5, channel="LA2", confidence=1)], marked) == Tally(found=1)


def test_it_says_what_it_lacks_before_it_trains(refusal, scalp_file):
    words = "train", scalp_file.parent, "--detector", "auto", "-o"
    model, marks = scalp_file.with_name("m"), scalp_file.with_suffix(".csv")
    assert "Cannot write" in refusal(*words, model / "inside")
    assert "never written to" in refusal(*words, marks)
    marks.write_text("onset\n5\n9\n")
    assert "at least 10" in refusal(*words, model)
    marks.unlink()
    assert "No recording has" in refusal(*words, model, "--complete")
    assert not model.exists()


@pytest.mark.parametrize("content", ["", "\n", "onset,duration,channel\n"])
def test_an_empty_list_is_a_clean_recording_and_no_list_is_an_unread_one(scalp_file, content):
    scalp_file.with_suffix(".csv").write_text(content)
    marked = marked_recording(scalp_file, complete=True, required=True)
    assert (marked.marks, marked.complete) == ([], True)
    scalp_file.with_suffix(".csv").unlink()
    assert not marked_recording(scalp_file, complete=True).complete


@pytest.mark.parametrize(
    "pattern", ["p{0}/night{1}.edf", "p{0}/day{1}/x.edf", "eeg/sub-{0}_run-{1}_eeg.edf"]
)
def test_a_patient_is_left_out_whole(pattern):
    counts = {Path(pattern.format(p, run)): p for p in range(10) for run in range(3)}
    left_out = choose_left_out(counts)
    assert len(left_out) == 6
    assert len({counts[path] for path in left_out}) == 2


def test_unreviewed_eeg_is_not_counted_as_false_unless_the_marking_is_complete():
    recording = from_array(np.zeros((1, 6000)), 100, ["Cz"])
    accepted = [Mark(at, status=Status.ACCEPTED) for at in (5, 10)]
    run, rejected = Mark(40, duration=5, status=Status.ACCEPTED), Mark(20, status=Status.REJECTED)
    marked = MarkedRecording(recording, [*accepted, rejected, run])
    found = [Mark(at, confidence=0.9) for at in (5.1, 20, 30, 41, 42)] + [Mark(10, confidence=0.2)]
    assert tally_marks(found, marked) == Tally(found=2, missed=1, false=1, unjudged=1)
    assert tally_marks(found, replace(marked, complete=True)) == Tally(found=2, missed=1, false=2)


@pytest.mark.parametrize(
    ("adapted", "words"),
    [
        (Tally(90, 10, 5), "is better"),
        (Tally(63, 37, 38), "NO BETTER"),
        (Tally(35, 65, 80), "WORSE"),
        (Tally(25, 75, 0), "WORSE"),
        (Tally(57, 43, 0), "misses 43"),
        (Tally(90, 10, 5, 300), "nobody has judged"),
    ],
)
def test_the_verdict_needs_more_than_chance(adapted, words):
    assert words in Trial(Tally(60, 40, 40), adapted, 60).verdict()


def test_a_default_model_is_used_and_its_loss_is_not_passed_over(
    command, refusal, scalp_file, tmp_path
):
    model, found = tmp_path / "deaf.iedmodel", tmp_path / "found.csv"
    arrays = shipped_model().arrays | {"verdict_bias": np.float32([-99, 0])}
    save_model(replace(shipped_model(), arrays=arrays), model)
    assert "shipped" in command("default-model")
    command("default-model", model)
    assert command("detect", scalp_file, "-o", found).startswith("0 marks")
    assert not command("detect", scalp_file, "--model", "shipped", "-o", found).startswith("0 ")
    shutil.copy(FIXTURES / "scfa-v1.iedmodel", other := tmp_path / "scfa.iedmodel")
    assert "model of scfa" in refusal("default-model", other)
    assert "default model" in refusal("train", scalp_file, "--detector", "auto", "-o", model)
    model.unlink()
    assert "default-model shipped" in refusal("detect", scalp_file, "-o", found)
    command("default-model", "shipped")
    assert not command("detect", scalp_file, "-o", found).startswith("0 marks")
