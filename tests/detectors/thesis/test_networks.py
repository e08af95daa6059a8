import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import Cancelled, Progress
from tests.concurrent_patients import (
    DEPTH,
    ONSETS,
    SCALP,
    patient,
    signal,
    small,
    trained,
    unseen_auc,
)

GANS = ["unet-cgan", "vae-cgan"]
NETWORKS = [*GANS, "aae", "asae"]
BRIEF = {"steps": 3, "classifier_steps": 3, "augment": False, "negatives": "balanced"}


def test_without_the_extra_they_say_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    for name in NETWORKS:
        with pytest.raises(IedViewerError, match=r'pip install "\.\[deep\]"'):
            create_detector(name)


def test_listing_every_detectors_settings_leaves_torch_unloaded():
    code = (
        "import sys; from ied_viewer.detectors.registry import DETECTORS; "
        "[entry.load().parameter_type.options() for entry in DETECTORS.values()]; "
        "sys.exit('torch' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("name", NETWORKS)
def test_training_is_seeded_and_leaves_torchs_own_state(name):
    import torch

    state, threads = torch.get_rng_state(), torch.get_num_threads()
    first, second = (small(name, "paper", **BRIEF).train([patient()]) for _ in range(2))
    assert first.digest() == second.digest()
    assert torch.equal(state, torch.get_rng_state()) and threads == torch.get_num_threads()


@pytest.mark.parametrize("name", NETWORKS)
def test_training_reports_each_step_and_can_be_cancelled(name):
    seen = []

    def report(fraction, stage):
        seen.append((fraction, stage))
        if sum("generator" in stage for _, stage in seen) == 15:
            raise Cancelled

    with pytest.raises(Cancelled):
        small(name, **BRIEF | {"steps": 10**6}).train([patient()], Progress(report))
    assert [fraction for fraction, _ in seen] == sorted(fraction for fraction, _ in seen)


@pytest.mark.parametrize("name", GANS)
def test_every_weight_of_both_networks_has_a_gradient(name):
    import torch

    from ied_viewer.detectors.mapping.deep.generator import Sizes
    from ied_viewer.detectors.mapping.deep.layers import fresh
    from ied_viewer.detectors.mapping.deep.training import ARCHITECTURES

    rng = torch.Generator().manual_seed(0)
    generator = fresh(lambda: ARCHITECTURES[small(name).architecture](Sizes(4, 3, 4, 4, 8)), rng)
    discriminator = fresh(generator.opponent, rng)
    scalp, depth = (torch.randn(6, rows, 64, generator=rng) for rows in (4, 3))
    losses = generator.losses(discriminator, scalp, depth, rng)
    for loss, network in zip(losses, (generator, discriminator), strict=True):
        weights = [values for values in network.parameters() if values.ndim > 1]
        assert all(g.abs().max() > 0 for g in torch.autograd.grad(loss, weights, retain_graph=True))


def test_asae_is_the_finished_aae_and_a_second_autoencoder_that_maps_its_estimate():
    (aae, first), (asae, both) = trained("aae"), trained("asae")
    for name in (name for name in first.arrays if name.startswith("generator0.")):
        np.testing.assert_array_equal(first.arrays[name], both.arrays[name])
    assert both.arrays["generator0.1.0.weight"].shape[1] == len(DEPTH)
    segment = signal(9)[None, : len(SCALP), 268:332].astype(np.float32)
    once, twice = aae.translation(first.arrays)(segment), asae.translation(both.arrays)(segment)
    assert once.shape == twice.shape and not np.allclose(once, twice, atol=1)


@pytest.mark.parametrize("name", ["aae", "asae"])
def test_an_autoencoder_learns_under_the_paper_preset(name):
    detector = small(name, "paper")
    assert unseen_auc(detector, detector.train([patient()])) > 0.85


@pytest.mark.parametrize("name", GANS[:1])
def test_each_subject_has_its_own_networks_and_their_answers_are_averaged(name):
    detector = small(name, **BRIEF)
    unmarked = replace(patient(2), marks=[])
    model = detector.train([patient(0), unmarked, patient(1)])
    assert model.arrays["members"] == 2

    def scores(arrays):
        return detector.score_times(patient(9).recording, replace(model, arrays=arrays), ONSETS)

    one = model.arrays | {"members": np.array(1)}
    other = one | {
        k.replace("1.", "0.", 1): a for k, a in one.items() if k.split(".")[0][-1] == "1"
    }
    assert not np.allclose(scores(one), scores(other))
    np.testing.assert_allclose(scores(model.arrays), (scores(one) + scores(other)) / 2, atol=1e-6)
