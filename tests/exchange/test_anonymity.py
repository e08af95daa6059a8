from dataclasses import replace

import pytest

from ied_viewer.exchange.anonymity import without_identity
from ied_viewer.recording.recording import Note
from ied_viewer.review.mark import Mark


def redacted(recording, text, patient="", study=""):
    noted = replace(recording, annotations=(Note(1, 0, text),))
    plain, (mark,) = without_identity(noted, [Mark(1, note=text)], patient, study)
    assert plain.annotations[0].text == mark.note
    return mark.note


@pytest.mark.parametrize(
    "text",
    [
        "DOB 3 May 71",
        "DOB 03 - 10 - 71",
        "geb. 3. 10. 71",
        "03 . 10 . 71",
        "3\u00a0\u00a0\u00a010\t71",
        "3 of 10 in 71",
        "71年10月3日",
        "٣ ١٠ ٧١",
        "aged 93",
        "93",
        "seizure 3 10 71",
        "MRN 12 / 34 / 56 / 78 s",
    ],
)
def test_no_digit_of_a_date_or_number_stays(night, text):
    assert not any(map(str.isdigit, redacted(night, text)))


@pytest.mark.parametrize(
    ("text", "patient", "expected"),
    [
        ("Mrs Ma asleep", "", "X X asleep"),
        ("Mr Oz awake", "", "X X awake"),
        ("MR OZ AWAKE", "", "X X AWAKE"),
        ("patient Oz awake", "", "patient X awake"),
        ("Sharp, Jane", "", "X, X"),
        ("Mr On drowsy", "", "X X drowsy"),
        ("Jane R. W. drowsy", "", "X X. X. drowsy"),
        ("oz awake", "1 M X Öz^Ali", "X awake"),
        ("To asleep", "1 F X MaiTo", "X asleep"),
        ("N2 sharp", "N2 F X Li_Ma_Sharp", "X X"),
    ],
)
def test_short_names_and_names_that_are_terms_go(night, text, patient, expected):
    assert redacted(night, text, patient) == expected


def test_a_name_in_the_study_field_goes(night):
    assert redacted(night, "Sharp asleep in EEG", study="EEG of Sharp") == "X asleep in EEG"


@pytest.mark.parametrize(
    "text", ["Photic 10 Hz", "Sleep stage 2", "Sharp wave at Oz", "stim 3 mA", "no spike on T3"]
)
def test_clinical_notes_stay(night, text):
    assert redacted(night, text) == text


def test_free_text_in_the_channel_column_is_redacted(night):
    marks = [Mark(1, channel="Jane", channels=("L'1", "Doe"))]
    assert without_identity(night, marks, "", "")[1] == [
        Mark(1, channel="X", channels=("L'1", "X"))
    ]


def test_a_header_without_a_name_takes_no_word_from_the_notes(night):
    _, (mark,) = without_identity(night, [Mark(1, note="no spikes")], "0 X X No_Name", "")
    assert mark.note == "no spikes"
