import importlib
from pathlib import Path

import numpy as np
import pytest

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.detectors.auto.inputs import network_inputs
from ied_viewer.detectors.auto.layout import placed_layout
from ied_viewer.detectors.auto.network import run_network
from ied_viewer.detectors.auto.scalp import shipped_model
from ied_viewer.progress import SILENT
from ied_viewer.simulate import simulate, write_edf

torch = pytest.importorskip("torch")


@pytest.fixture(autouse=True)
def packaging_folder(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "packaging")


def test_the_detector_computes_what_was_trained():
    torch.manual_seed(0)
    network = importlib.import_module("auto_training.network").Network()
    for weight in network.parameters():
        weight.data += 0.05 * torch.randn_like(weight)
    layout = placed_layout([(name,) for name in TEN_TWENTY])
    signals = np.random.default_rng(0).normal(0, 10, (19, 4000)).astype(np.float32)
    inputs = network_inputs(signals, layout)
    trained = network(*(torch.tensor(array)[None] for array in (*inputs, layout.neighbours)))
    shipped = run_network(network.arrays(), inputs, layout.neighbours)
    for ours, theirs in zip(shipped, trained, strict=True):
        np.testing.assert_allclose(ours[50:-50], theirs[0, 50:-50].detach(), rtol=1e-3, atol=1e-4)


def test_one_seed_rebuilds_one_model_of_the_shipped_form(tmp_path):
    for seed in range(5):
        write_edf(simulate(minutes=0.5, seed=seed, foci=0), tmp_path / f"person{seed}.edf")
    train = importlib.import_module("train_auto").train
    first, second = (train(tmp_path, seed=1, steps=2, scenes=1, progress=SILENT) for _ in range(2))
    assert first.facts["left_out"] == ["person4"]
    assert "person4" not in first.facts["trained_on"]
    assert first.arrays.keys() == shipped_model().arrays.keys()
    for name, array in first.arrays.items():
        np.testing.assert_array_equal(array, second.arrays[name])
        assert array.shape == shipped_model().arrays[name].shape
