import json

import pytest

from ied_viewer.cli.app import run
from ied_viewer.exchange.importing import read_marks

LABELLED = "onset,label\n1,spike\n2,seizure\n3,N2\n4,button\n5,\n6,ECG\n"


def write(path, text):
    path.write_text(text, "utf-8")
    return str(path)


def test_evaluate_counts_only_discharges_and_says_what_it_left_out(tmp_path, capsys):
    marks = write(tmp_path / "m.csv", "onset,label\n1,cluster A\n2,spike\n9,seizure\n")
    assert run(["evaluate", marks, write(tmp_path / "r.csv", LABELLED), "--json"]) == 0
    printed = capsys.readouterr()
    summary = json.loads(printed.out)["summary"]
    assert (summary["true"], summary["false"], summary["missed"]) == (1, 1, 1)
    assert "'N2' ×1" in printed.err
    assert "r.csv: Not counted, as candidates whose label names no discharge: 3" in printed.err


def test_a_detectors_candidates_can_be_the_reference(command, tmp_path):
    found = write(tmp_path / "m.csv", "onset,status,detector,note\n1,candidate,auto,x\n2,?,,\n")
    assert json.loads(command("evaluate", found, found, "--json"))["summary"]["true"] == 2


def test_agreement_says_what_became_of_labels(tmp_path, capsys):
    lists = [write(tmp_path / name, LABELLED) for name in ("a.csv", "b.csv")]
    assert run(["agreement", *lists]) == 0
    assert "b.csv: Read as candidates" in capsys.readouterr().err


def test_the_name_of_a_focus_is_no_label(tmp_path):
    text = "onset,status,focus\n1,accepted,Left spikes\n2,accepted,Right temporal\n"
    assert [m.status for m in read_marks(write(tmp_path / "a.csv", text))] == ["accepted"] * 2


def test_simulate_replaces_only_its_own_output(command, refusal, tmp_path):
    edf, truth, export = (tmp_path / name for name in ("a.edf", "a.csv", "b.edf"))
    for seed in (1, 2):
        command("simulate", "-o", edf, "--minutes", 0.5, "--seed", seed)
    command("import", edf, truth)
    command("export", edf, "-o", export)
    assert "someone's marks" in refusal("simulate", "-o", export)
    command("export", edf, "-o", truth)
    before = edf.read_bytes(), truth.read_bytes()
    assert "a.csv exists" in refusal("simulate", "-o", edf)
    assert (edf.read_bytes(), truth.read_bytes()) == before


@pytest.mark.parametrize("content", [b"onset\n1\n", b"\xff\xfe\0binary"])
def test_simulate_keeps_a_list_that_has_its_name(refusal, tmp_path, content):
    (tmp_path / "a.csv").write_bytes(content)
    assert "a.csv exists" in refusal("simulate", "-o", tmp_path / "a.edf")
    assert not (tmp_path / "a.edf").exists()
