import edfio
import mne
import numpy as np
import pytest

from ied_viewer.progress import Cancelled, Progress
from ied_viewer.simulate import KINDS, simulate, write_edf
from ied_viewer.simulate.edf import START


@pytest.mark.parametrize("kind", KINDS)
def test_mne_and_edfio_read_the_samples_and_notes(kind, tmp_path):
    simulation = simulate(kind, 0.75, contacts=16)
    path = tmp_path / "simulated.edf"
    write_edf(simulation, path)
    raw = mne.io.read_raw_edf(path, verbose="error")
    assert tuple(raw.ch_names) == simulation.labels
    np.testing.assert_allclose(raw.get_data() * 1e6, simulation.data(), atol=0.051)
    edf = edfio.read_edf(path, lazy_load_data=False)
    assert edf.reserved == "EDF+C"
    assert edf.startdatetime == START
    assert tuple((note.onset, note.text) for note in edf.annotations) == simulation.notes


def test_a_cancelled_write_leaves_no_file(tmp_path):
    def cancel(fraction, stage):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_edf(simulate(minutes=2), tmp_path / "simulated.edf", Progress(cancel))
    assert list(tmp_path.iterdir()) == []
