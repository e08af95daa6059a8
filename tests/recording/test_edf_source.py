import mne
import pytest

from ied_viewer import open_recording
from tests.edf_files import noise, signal, write_edf


@pytest.mark.parametrize(
    ("suffix", "ranges", "offset"),
    [
        (".edf", ("-3276.8", "3276.7", "-32768", "32767"), 0),
        (".edf", ("250", "-1000", "0", "4095"), -300),
        (".bdf", ("-262144", "262143", "-8388608", "8388607"), -200_000),
    ],
)
@pytest.mark.parametrize(("first", "last"), [(0, 800), (130, 170), (199, 601)])
def test_samples_are_those_that_mne_decodes(tmp_path, suffix, ranges, offset, first, last):
    names = ["C3", "Cz", "C4"]
    signals = [
        signal(name, noise(800, seed) + offset, ranges=ranges) for seed, name in enumerate(names)
    ]
    path = write_edf(tmp_path / f"a{suffix}", signals, 4, bdf=suffix == ".bdf")
    theirs = mne.io.read_raw(path, verbose="error").get_data(["C4", "C3"], first, last) * 1e6
    ours = open_recording(path).source.read(["C4", "C3"], first, last)
    assert ours == pytest.approx(theirs, rel=1e-7, abs=1e-9)
