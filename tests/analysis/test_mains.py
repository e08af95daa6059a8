import pytest

from ied_viewer import open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.mains import swamping_mains
from ied_viewer.recording.montages import available_montages


@pytest.mark.parametrize(
    ("name", "hertz"),
    [
        ("icu/delta/grda_02.edf", 60),
        ("edf/nihon-kohden.EDF", 50),
        ("patients/left-temporal.edf", None),
        ("patients/seeg.edf", None),
        ("edf/dotted-labels.edf", None),
        ("edf/sleep-mixed-rates.edf", None),
    ],
)
def test_real_pages_with_mains_and_with_muscle_or_spikes(shared_data, name, hertz):
    recording = open_recording(shared_data / name)
    traces = [t for chain in next(iter(available_montages(recording).values())) for t in chain]
    assert swamping_mains(recording, traces, Band(1, 70), 0, 10) == hertz
    assert swamping_mains(recording, traces, Band(1, 70, (hertz or 50,)), 0, 10) is None
