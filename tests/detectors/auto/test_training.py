import csv

import numpy as np
import pytest

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.detectors.auto.depth import inputs as depth_inputs
from ied_viewer.detectors.auto.depth import network as depth_network
from ied_viewer.detectors.auto.depth.chains import neighbour_matrix
from ied_viewer.detectors.auto.scalp.inputs import network_inputs
from ied_viewer.detectors.auto.scalp.layout import placed_layout
from ied_viewer.detectors.auto.scalp.network import run_network
from ied_viewer.detectors.auto.training.scalp.periodic import time_discharges
from ied_viewer.detectors.auto.weights import shipped_model
from ied_viewer.detectors.model import load_model
from ied_viewer.simulate import simulate, write_edf
from tests import edf_files

torch = pytest.importorskip("torch")

from ied_viewer.detectors.auto.training.__main__ import main  # noqa: E402
from ied_viewer.detectors.auto.training.network import DepthNetwork, ScalpNetwork  # noqa: E402
from ied_viewer.detectors.auto.training.scalp import second_look  # noqa: E402


def shaken(kind):
    torch.manual_seed(0)
    network = kind()
    for weight in network.parameters():
        weight.data += 0.05 * torch.randn_like(weight)
    return network


def tensors(*arrays):
    return (torch.tensor(array)[None] for array in arrays)


def periodic_clip(seed=0):
    """Twelve seconds at 200 Hz, with a discharge each second."""
    data = edf_files.noise((19, 2400), seed, 8)
    for peak in range(100, 2400, 200):
        data[:5] -= 90 * np.exp(-(((np.arange(2400) - peak) / 5) ** 2))
    return data


def test_the_scalp_detector_computes_what_was_trained():
    network, layout = shaken(ScalpNetwork), placed_layout([(name,) for name in TEN_TWENTY])
    inputs = network_inputs(edf_files.noise((19, 4000)).astype(np.float32), layout)
    trained = network(*tensors(*inputs, layout.neighbours))
    shipped = run_network(network.arrays(), inputs, layout.neighbours)
    for ours, theirs in zip(shipped, trained, strict=True):
        np.testing.assert_allclose(ours[50:-50], theirs[0, 50:-50].detach(), rtol=1e-3, atol=1e-4)


def test_the_intracranial_detector_computes_what_was_trained():
    network, neighbours = shaken(DepthNetwork), neighbour_matrix(np.float32([1, 1, 0, 1]))
    inputs = depth_inputs.network_inputs(edf_files.noise((5, 4000)).astype(np.float32), neighbours)
    trained = network(*tensors(*inputs, neighbours))
    shipped = depth_network.run_network(network.arrays(), inputs, neighbours)
    for ours, theirs in zip(shipped, trained[:2], strict=True):
        np.testing.assert_allclose(ours[:, 40:-40], theirs[:, 40:-40].detach(), 1e-3, 1e-3)


def test_a_network_loads_its_own_arrays():
    arrays, other = shaken(ScalpNetwork).arrays(), ScalpNetwork()
    other.load(arrays)
    np.testing.assert_equal(other.arrays(), arrays)


def test_the_discharges_of_a_periodic_clip_are_timed():
    clip = time_discharges(periodic_clip().astype(np.float32))
    np.testing.assert_allclose(clip.peaks, range(100, 2400, 200), atol=2)
    assert clip.doubtful[clip.peaks].all()
    assert not clip.doubtful[clip.peaks[:-1] + 100].any()


def write(path, labels, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    edf_files.write_edf(path, list(map(edf_files.signal, labels, data)), data.shape[1] // 200)


@pytest.fixture
def data(tmp_path):
    (tmp_path / "normal").mkdir()
    contacts = ["LA1-LA2", "LA2-LA3", "LB1-LB2"]
    labels, places = [("file", "class")], [("patient", "name", "region", "x", "y", "z")]
    for n in range(5):
        write_edf(simulate(minutes=0.5, seed=n, foci=0), tmp_path / f"normal/person{n}.edf")
        write(tmp_path / f"clinical/slow{n}.edf", TEN_TWENTY, edf_files.noise((19, 2400), n))
        write(tmp_path / f"clinical/lpd{n}.edf", TEN_TWENTY, periodic_clip(n))
        write(tmp_path / f"depth/normal/p{n}_N2.edf", contacts, edf_files.noise((3, 6000), n))
        labels += [(f"slow{n}.edf", "none"), (f"lpd{n}.edf", "discharges")]
        places += [(f"p{n}", name, "Cuneus", -30, 10 * n, 20) for name in contacts]
    for name, rows, delimiter in (
        ("clinical/labels.csv", labels, ","),
        ("depth/channels.tsv", places, "\t"),
    ):
        with (tmp_path / name).open("w", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return tmp_path


def test_one_seed_rebuilds_one_model_of_the_shipped_form(data, monkeypatch):
    monkeypatch.setattr(second_look, "_STEPS", 20)
    monkeypatch.setattr(second_look, "_SECONDS", (10, 30))
    outputs = data / "first.iedmodel", data / "second.iedmodel"
    for output in outputs:
        for network in ("scalp", "intracranial"):
            main([network, str(data), "--seed", "1", "--steps", "5", "-o", str(output)])
    assert outputs[0].read_bytes() == outputs[1].read_bytes()
    model = load_model(outputs[0])
    assert model.facts["left_out"] == ["person4"]
    assert "person4" not in model.facts["trained_on"]
    assert model.facts["depth"]["left_out"] == ["p4"]
    shapes = [{k: v.shape for k, v in each.arrays.items()} for each in (model, shipped_model())]
    assert shapes[0] == shapes[1]
