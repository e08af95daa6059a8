import numpy as np
import pytest

from ied_viewer import open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.maps import scalp_map
from ied_viewer.analysis.voltages import read_voltages
from ied_viewer.recording import ChannelType
from tests.edf_files import CAP, signal, spike_at, write_edf


def voltages(tmp_path, names):
    signals = [signal(n, spike_at(1, 256, 2, -100) * n.startswith("Cz")) for n in names]
    recording = open_recording(write_edf(tmp_path / "a.edf", signals, 2))
    return read_voltages(recording, ChannelType.SCALP, Band(), 0, 2)


def test_a_vertex_wave_against_the_ears_is_mapped_on_the_midline(tmp_path):
    found = voltages(tmp_path, [f"{n}-A{2 if n[-1] in '2468' else 1}" for n in CAP])
    grid = np.nan_to_num(scalp_map(found.channels, found.at(1)).grid)
    assert grid.min() < -90 and grid == pytest.approx(grid[:, ::-1], abs=1)


def test_bipolar_channels_are_not_mapped(tmp_path):
    pairs = ["T3-C3", "C3-Cz", "Cz-C4", "C4-T4"]
    assert not voltages(tmp_path, pairs).channels
    assert [c.name for c in voltages(tmp_path, [*CAP, *pairs]).channels] == list(CAP)
