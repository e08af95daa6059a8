import pytest

from ied_viewer import open_recording
from ied_viewer.exchange.patient import Patient, patient_of


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ("X X X X", ""),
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
