from dataclasses import replace

import numpy as np
import pytest

from ied_viewer import open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.recording.montages import available_montages, parse_trace
from ied_viewer.recording.pages import read_traces
from tests.edf_files import CAP, noise, signal, write_edf


def recorded(tmp_path, names=CAP):
    signals = [signal(name, noise(256) + 40 * (name == "C3")) for name in names]
    return open_recording(write_edf(tmp_path / "a.edf", signals, 1))


def laplacian(recording):
    return {t.active.name: t for c in available_montages(recording)["Laplacian"] for t in c}


def test_it_keeps_what_is_local_and_drops_what_is_common(tmp_path):
    traces = laplacian(recording := recorded(tmp_path, [*CAP, "A1"]))
    assert {c.name for c in traces["C3"].references} == {"F3", "P3", "T3", "Cz"}
    data = read_traces(recording, [traces[n] for n in ("C3", "Cz", "C4")], Band(), 0, 1).data
    assert np.abs(data - [[40], [-10], [0]]).max() < 0.2
    assert "A1" not in {c.name for t in traces.values() for c in (t.active, *t.references)}
    assert parse_trace("c3-lap", recording) == traces["C3"]


@pytest.mark.parametrize(("left", "right"), [("Fp1", "Fp2"), ("T3", "T4"), ("T5", "T6")])
def test_the_sides_mirror_each_other(tmp_path, left, right):
    traces = laplacian(recorded(tmp_path))
    one, other = (np.sum([c.place for c in traces[n].references], axis=0) for n in (left, right))
    assert one * (-1, 1, 1) == pytest.approx(other)
    assert (traces[left].side, traces[right].side) == (-1, 1)


def test_a_bad_electrode_is_nobodys_neighbour(tmp_path):
    recording = recorded(tmp_path)
    channels = tuple(replace(c, bad=c.name == "C3") for c in recording.channels)
    traces = laplacian(replace(recording, channels=channels))
    assert "C3" in traces
    assert "C3" not in {c.name for trace in traces.values() for c in trace.references}


def test_few_electrodes_get_none_and_a_users_own_is_kept(tmp_path):
    assert "Laplacian" not in available_montages(recorded(tmp_path, CAP[:10]))
    ((own,),) = available_montages(recorded(tmp_path), {"Laplacian": [["C3-Cz"]]})["Laplacian"]
    assert own.name == "C3-Cz"
