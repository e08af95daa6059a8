import edfio
import numpy as np
import pytest

from ied_viewer import IedViewerError, IedViewerWarning, Mark, Status, evaluate
from ied_viewer.exchange.csv_export import write_csv
from ied_viewer.exchange.importing import read_marks


def test_lists_and_files_give_what_the_command_prints(scalp_file, raw, printed):
    truth, table = scalp_file.with_suffix(".csv"), scalp_file.with_name("found.csv")
    found = [Mark(m.onset + 0.1, confidence=0.75) for m in read_marks(truth)[3:]] + [Mark(0.01)]
    write_csv(found, table, None)
    expected = printed("evaluate", table, truth)
    assert (expected["summary"]["missed"], expected["summary"]["false_per_minute"]) == (3, 0.25)
    assert evaluate(table, truth) == evaluate(found, read_marks(truth), recording=raw) == expected


def test_a_protocol_gives_what_the_command_prints(depth_file, printed):
    expected = printed("evaluate", depth_file, "--protocol", "halves", "--detector", "auto")
    assert evaluate(depth_file, protocol="halves", detector="auto") == expected


def test_unreviewed_marks_in_a_reference_are_pointed_out():
    with pytest.warns(IedViewerWarning, match="1 candidates in the reference"):
        assert evaluate([], [Mark(1), Mark(2, status=Status.ACCEPTED)])["references"] == 2
    found = [Mark(1, confidence=np.float32(0.75))]
    with pytest.warns(IedViewerWarning, match="1 candidates in the reference"):
        assert evaluate(found, found)["curve"][0]["threshold"] == 0.75


def test_a_list_is_held_to_the_recording_as_a_table_is(raw):
    with pytest.raises(IedViewerError, match="past the end"):
        evaluate([Mark(100)], [Mark(25_600)], recording=raw)
    with pytest.raises(IedViewerError, match="nan"):
        evaluate([Mark(np.nan)], [Mark(1)])


def test_a_recording_in_place_of_its_marks_is_pointed_out(tmp_path):
    edfio.Edf([edfio.EdfSignal(np.arange(200.0), 100, label="T3")]).write(tmp_path / "a.edf")
    with pytest.warns(IedViewerWarning, match="run detect first"):
        assert evaluate(tmp_path / "a.edf", [Mark(1)])["summary"]["true"] == 0


def test_half_a_request_is_refused(raw):
    for arguments, keywords in (([[]], {}), ([raw, []], {}), ([raw], {"protocol": "halves"})):
        with pytest.raises(IedViewerError, match="marks and a reference"):
            evaluate(*arguments, **keywords)
