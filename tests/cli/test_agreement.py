import json

import pytest


def test_agreement_between_two_tables_and_their_consensus(command, refusal, tmp_path):
    for name, scores in (("a", (9, 9, 2, 2)), ("b", (9, 8, 2, 7))):
        lines = (f"{second},{score}" for second, score in enumerate(scores, 1))
        (tmp_path / f"{name}.csv").write_text("\n".join(["onset,score", *lines]))
    printed = command(
        "agreement", tmp_path / "a.csv", tmp_path / "b.csv", "--json", "-o", tmp_path / "c.csv"
    )
    assert json.loads(printed)["pairs"][0]["kappa"] == pytest.approx(0.5)
    assert json.loads(printed)["disagreements"] == [4]
    assert (tmp_path / "c.csv").read_text().count(",accepted,") == 2
    assert "fewer than two" in refusal("agreement", tmp_path / "a.csv")


def test_a_colleagues_review_merges_and_gives_a_consensus(command, scalp_file):
    truth, theirs = scalp_file.with_suffix(".csv"), scalp_file.with_name("theirs.iedreview")
    total = len(truth.read_text().splitlines()) - 1
    command("import", scalp_file, truth, "--reviewer", "first")
    command("import", scalp_file, truth, "--reviewer", "second", "--review", theirs)
    command("import", scalp_file, theirs)
    assert f"first and second agree on {total} of {total}" in command("agreement", scalp_file)
    assert f"Exported {total} " in command(
        "export", scalp_file, "--status", "consensus", "-o", truth.with_stem("c")
    )


def test_the_table_and_the_interval_follow_the_released_lines(command, tmp_path):
    for name, scores in (("a", (9, 9, 9, 2, 2, 2)), ("b", (9, 9, 9, 2, 7, 7))):
        lines = (f"{second},{score},{name}" for second, score in enumerate(scores, 1))
        (tmp_path / f"{name}.csv").write_text("\n".join(["onset,score,reviewer", *lines]))
    lines = command("agreement", tmp_path / "a.csv", tmp_path / "b.csv").splitlines()
    assert lines[:2] == ["a and b agree on 4 of 6", "Cohen's kappa: 0.33"]
    assert lines[3].startswith("95% interval of Cohen's kappa: -0.")
    assert [" ".join(line.split()) for line in lines[4:]] == [
        *("b accepts b rejects", "a accepts 3 0", "a rejects 2 1"),
        *("", "Disagreements: 2"),
    ]
