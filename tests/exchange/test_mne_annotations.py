import mne
import numpy as np
import pytest

from ied_viewer.exchange.mne_annotations import from_annotations, to_annotations
from ied_viewer.review.mark import Mark, Status

MARKS = [Mark(2.5, channel="T3", channels=("T3", "F7"), status=Status.ACCEPTED, score=7, note=":")]


def make_raw(date):
    info = mne.create_info(["EEG T3-Ref", "EEG F7-Ref"], 100.0, "eeg")
    raw = mne.io.RawArray(np.zeros((2, 1000)), info, first_samp=300, verbose="error")
    return raw.set_meas_date(date)


@pytest.mark.parametrize("date", [None, 1_600_000_000])
@pytest.mark.parametrize("with_raw", [False, True])
def test_marks_land_on_their_sample_and_survive_fif(tmp_path, date, with_raw):
    raw = make_raw(date)
    annotations = to_annotations(MARKS, raw if with_raw else None)
    assert from_annotations(annotations, raw) == MARKS
    raw.set_annotations(annotations).save(tmp_path / "a_raw.fif", verbose="error")
    raw = mne.io.read_raw_fif(tmp_path / "a_raw.fif", verbose="error")
    events, names = mne.events_from_annotations(raw, verbose="error")
    assert (events[0, 0] - raw.first_samp, list(names)) == (250, ["IED [accepted]"])
    assert from_annotations(raw.annotations, raw) == MARKS


def test_channels_are_named_as_mne_knows_them():
    assert to_annotations(MARKS, make_raw(None)).ch_names[0] == ("EEG T3-Ref", "EEG F7-Ref")


def test_a_new_description_overrules_the_stored_decision():
    annotations = to_annotations(MARKS).rename({"IED [accepted]": "IED [rejected]"})
    (mark,) = from_annotations(annotations)
    assert (mark.status, mark.score, mark.channel) == (Status.REJECTED, None, "T3")


def test_foreign_annotations_become_marks_except_bad_spans():
    annotations = mne.Annotations([1, 2], 0, ["spike", "BAD_move"], ch_names=[["T3"], []])
    assert from_annotations(annotations) == [
        Mark(1, channel="T3", channels=("T3",), status=Status.ACCEPTED, note="spike")
    ]
