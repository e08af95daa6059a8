from datetime import date

import pytest

from ied_viewer import open_recording
from ied_viewer.exchange.patient import Patient, patient_of


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ("X X X X", ""),
        ("X F X No_Name", "female"),
        ("X M X Jo_Li more", "Jo Li, male"),
        ("7 F 31-XYZ-1950 X", "ID 7, female, born 31-XYZ-1950"),
        ("Müller, Anna 1950", "Müller, Anna 1950"),
    ],
)
def test_the_edf_header_is_given_as_it_stands(stored_edf, tmp_path, field, words):
    patient = patient_of(open_recording(stored_edf(tmp_path / "a.edf", patient=field)))
    assert patient.in_words() == words and repr(patient) == "Patient(…)"


def test_a_real_nihon_kohden_header(shared_data):
    path = shared_data / "vendor" / "nihon-kohden" / "real-without-21e" / "MB0400FU.EEG"
    assert patient_of(open_recording(path)) == ("Test_no_cap Asdf", "6416", "", "2019-01-01")


def test_only_whole_words_of_a_name_are_removed():
    assert Patient("Jo Li", "47").removed_from("LI (47) is likely, 147") == "X (X) is likely, 147"


def test_a_name_is_removed_however_it_is_spelt_and_a_stand_in_code_is_not():
    assert Patient("Jose Mueller", "MRN4711").removed_from("José Müller, 4711") == "X X, X"
    assert Patient("Müller", "0").removed_from("MULLER: 0.5 Hz") == "X: 0.5 Hz"


@pytest.mark.parametrize(
    "told",
    [
        "02-MAY-1951",
        "2nd May 1951",
        "May 2, 1951",
        "2.5.1951",
        "05/02/51",
        "884711",
        "2 May 51",
        "2. 5. 51",
        "02 - 05 - 1951",
        "19510502",
        "02051951",
        "88 47 11",
    ],
)
def test_dates_and_a_plain_headers_number_are_removed(told):
    findings = "2.5-3.5 Hz, 1-2 s at 10:20:30, may be 120 µV"
    assert Patient("Li 884711").removed_from(f"{told}: {findings}") == f"X: {findings}"


@pytest.mark.parametrize(
    ("born", "age"),
    [
        ("1971-03-03", "aged 49"),
        ("1971-03-02", "aged 50"),
        ("2020-01-15", "aged 13 months"),
        ("2021-02-20", "aged 10 days"),
        ("12/25/60", "aged 60"),
        ("02/11/1980", ""),
        ("2021-03-02", ""),
        ("1899-12-30", ""),
        ("2030-01-01", ""),
        ("", ""),
    ],
)
def test_an_age_is_given_only_where_the_dates_settle_it(born, age):
    assert Patient(born=born).age_on(date(2021, 3, 2)) == age
