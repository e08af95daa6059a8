import csv
import json
import subprocess
import sys

import mne
import numpy as np
import pytest

import ied_viewer
from ied_viewer.detectors.model import load_model
from tests.edf_files import signal, stamps, write_edf


def rows(path):
    with path.open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def onsets(path):
    return np.array([float(row["onset"]) for row in rows(path)])


def share_found(truth, found):
    return np.mean(np.abs(truth[:, None] - found).min(axis=1) < 0.1)


def test_info_as_json(command, tmp_path):
    lists = stamps([0, 6], {1: b"+6.5\x14late\x14\0"})
    path = write_edf(
        tmp_path / "a.edf",
        [signal("EEG FP1-REF", np.zeros(200), "uv")],
        2,
        annotations=[lists],
        reserved="EDF+D",
    )
    assert json.loads(command("info", path, "--json")) == {
        "duration": 7,
        "start": "2021-03-02T10:00:00",
        "channels": [
            {"name": "Fp1", "label": "EEG FP1-REF", "type": "scalp", "rate": 100, "unit": "uV"}
        ],
        "gaps": [[1, 5]],
        "annotations": [{"onset": 6.5, "duration": 0, "text": "late"}],
        "warnings": [],
    }
    assert "5 s at 1 s" in command("info", path)


def test_detect_to_a_table_writes_that_alone_and_equals_the_review(command, depth_file):
    folder, before = depth_file.parent, set(depth_file.parent.iterdir())
    command("detect", depth_file, "-o", folder / "direct.csv")
    assert set(folder.iterdir()) - before == {folder / "direct.csv"}
    assert share_found(onsets(depth_file.with_suffix(".csv")), onsets(folder / "direct.csv")) > 0.8
    command("detect", depth_file)
    command("export", depth_file, "--status", "all", "-o", folder / "stored.csv")
    assert rows(folder / "stored.csv") == rows(folder / "direct.csv")


def test_times_stay_true_across_a_gap_through_detection_review_and_export(command, depth_file):
    raw = mne.io.read_raw_edf(depth_file, verbose="error")
    signals = [
        signal(name, row * 1e6) for name, row in zip(raw.ch_names, raw.get_data(), strict=True)
    ]
    lists = stamps([*range(40), *range(140, 190)])
    path = write_edf(
        depth_file.with_name("gap.edf"), signals, 90, annotations=[lists], reserved="EDF+D"
    )
    command("detect", path)
    command("export", path, "--status", "all", "-o", copy := path.with_name("copy.edf"))
    exported = ied_viewer.open_recording(copy)
    truth = onsets(depth_file.with_suffix(".csv"))
    assert exported.gaps == [(40, 100)]
    assert (
        share_found(truth + 100 * (truth >= 40), np.array([n.onset for n in exported.annotations]))
        > 0.8
    )


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.edf"])
def test_an_export_imports_back_intact_and_only_once(command, scalp_file, name):
    folder, truth = scalp_file.parent, scalp_file.with_suffix(".csv")
    command("import", scalp_file, truth)
    command("export", scalp_file, "-o", folder / name)
    assert "Imported 0 marks" in command("import", scalp_file, folder / name)
    command("import", scalp_file, folder / name, "--review", folder / "other.iedreview")
    command("export", scalp_file, "-o", folder / "back.csv", "--review", folder / "other.iedreview")
    kept = ("onset", "channel", "score", "status")
    assert [[r[k] for k in kept] for r in rows(folder / "back.csv")] == [
        [r[k] for k in kept] for r in rows(truth)
    ]


def test_a_detectors_parameters_are_its_flags(command, refusal, depth_file):
    assert "--rank" in command("detectors", "nnmf")
    assert "rank cannot be 'x'" in refusal(
        "detect", depth_file, "--detector", "nnmf", "--rank", "x"
    )
    model = depth_file.with_name("bases.iedmodel")
    command("train", depth_file, "--detector", "nnmf", "--rank=3", "--no-screen", "-o", model)
    assert load_model(model).parameters.items() >= {"rank": 3, "screen": False}.items()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("info scalp.csv", "not an EEG recording"),
        ("detect missing.edf", "No such file"),
        ("detect scalp.edf --detector magic", "no detector 'magic'"),
        ("detect scalp.edf --channels T3,Q9", "No channel Q9"),
        ("detect scalp.edf --threshold 2", "from 0 to 1"),
        ("detect scalp.edf --treshold 0.2", "no option --treshold"),
        ("detect scalp.edf --preset best", "no preset"),
        ("detect scalp.edf --model scalp.csv", "not an IED Viewer model"),
        ("detect scalp.edf -o scalp.edf", "writes CSV"),
        ("detect scalp.edf -o scalp.csv", "holds accepted or rejected marks"),
        ("export scalp.edf -o scalp.edf", "never written to"),
        ("export scalp.edf -o nowhere/a.csv", "Cannot write"),
        ("export scalp.edf -o a.csv --review none.iedreview", "no review"),
        ("export scalp.edf", "Missing option"),
        ("import scalp.edf none.csv", "none.csv"),
        ("import scalp.edf none.iedreview", "no review"),
        ("simulate -o a.edf --kind ecg", "no simulation"),
        ("detcet scalp.edf", "No such command"),
    ],
)
def test_a_users_error_is_one_line_that_names_the_cause(
    refusal, scalp_file, monkeypatch, words, cause
):
    monkeypatch.chdir(scalp_file.parent)
    assert cause in refusal(*words.split())


def test_an_export_replaces_an_earlier_export_but_no_other_recording(
    command, refusal, scalp_file, depth_file
):
    content = depth_file.read_bytes()
    assert "another recording" in refusal("export", scalp_file, "-o", depth_file)
    assert depth_file.read_bytes() == content
    for flags in (["--annotations-only"], [], ["--anonymous"], []):
        command("export", scalp_file, "-o", scalp_file.with_stem("copy"), *flags)
    copy = scalp_file.with_stem("copy")
    assert "wipe out" in refusal("export", scalp_file, "-o", copy, "--annotations-only")


def test_simulate_never_replaces_a_real_recording(refusal, tmp_path):
    path = write_edf(tmp_path / "a.edf", [signal("Cz", np.zeros(100))], 1)
    assert "not a simulation" in refusal("simulate", "-o", path)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("words", [[], ["demo"], ["a.edf"]])
def test_without_a_display_it_points_to_detect(refusal, monkeypatch, words):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert "ied-viewer detect" in refusal(*words)


def test_starting_loads_no_heavy_library():
    script = "import sys, ied_viewer.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"PySide6", "mne", "sklearn", "numba", "matplotlib", "torch"} & set(loaded)


@pytest.mark.filterwarnings("ignore::ied_viewer.IedViewerWarning")
def test_python_detects_on_a_path_or_a_raw_alike(depth_file):
    raw = mne.io.read_raw_edf(depth_file, verbose="error")
    marks = ied_viewer.detect(depth_file, detector="nnmf")
    assert marks
    assert [m.onset for m in ied_viewer.detect(raw, "nnmf")] == pytest.approx(
        [m.onset for m in marks]
    )
    raw.set_annotations(ied_viewer.to_annotations(marks))
    assert [m.channel for m in ied_viewer.from_annotations(raw.annotations)] == [
        m.channel for m in marks
    ]
