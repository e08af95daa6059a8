from itertools import pairwise

import numpy as np
import pytest

from ied_viewer.errors import IedViewerError
from ied_viewer.recording.memory import from_array
from ied_viewer.simulate import KINDS, simulate


def discharges_alone(kind, **options):
    """The simulation, and its signal less that of the same subject without discharges."""
    simulation = simulate(kind, **options)
    return simulation, simulation.data() - simulate(kind, **options | {"foci": 0}).data()


@pytest.mark.parametrize("kind", KINDS)
def test_any_window_holds_the_same_samples(kind):
    simulation = simulate(kind, 1, contacts=16)
    edges = [0, 0.5, 14.75, 15.25, 16, 47.5, 60]
    pieces = [simulation.read(*window) for window in pairwise(edges)]
    whole = simulate(kind, 1, contacts=16).data()
    assert whole.dtype == np.float32
    np.testing.assert_array_equal(np.hstack(pieces), whole)


def test_a_window_is_cut_to_the_recording():
    simulation = simulate(minutes=0.1)
    np.testing.assert_array_equal(simulation.read(-5, 99), simulation.data())
    assert simulation.read(50, 60).shape == (22, 0)


@pytest.mark.parametrize(
    ("kind", "rate", "types"),
    [
        ("scalp", 256, {"scalp": 21, "ecg": 1}),
        ("intracranial", 512, {"intracranial": 64, "ecg": 1}),
        ("concurrent", 200, {"scalp": 20, "intracranial": 12}),
    ],
)
def test_the_labels_are_typed_as_meant(kind, rate, types):
    simulation = simulate(kind, 0.1)
    found = [c.type for c in from_array(simulation.data(), rate, simulation.labels).channels]
    assert simulation.rate == rate
    assert {kind: found.count(kind) for kind in found} == types


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_a_discharge_peaks_at_its_onset_on_its_channel(kind, seed):
    simulation, alone = discharges_alone(kind, minutes=1, seed=seed, foci=4, contacts=32)
    assert len(simulation.discharges) == 8
    for discharge in simulation.discharges:
        at, reach = round(discharge.onset * simulation.rate), round(0.1 * simulation.rate)
        around = alone[:, at - reach : at + reach]
        row, sample = np.unravel_index(around.argmin(), around.shape)
        assert simulation.labels[row] == discharge.channel == discharge.channels[0]
        assert abs(sample - reach) / simulation.rate <= 0.01
        assert 5 <= discharge.score <= 9


def test_planted_lags_delay_the_contacts_in_order():
    simulation, alone = discharges_alone(
        "intracranial", minutes=0.5, foci=1, contacts=16, lags=(0, 0.02, 0.04)
    )
    for discharge in simulation.discharges:
        at = round(discharge.onset * simulation.rate)
        rows = [simulation.labels.index(name) for name in discharge.channels]
        delays = (alone[rows, at - 50 : at + 50].argmin(axis=1) - 50) / simulation.rate
        np.testing.assert_allclose(delays, [0, 0.02, 0.04], atol=0.004)


def test_a_night_holds_thousands_of_discharges_from_foci_apart():
    simulation = simulate(minutes=480, foci=3, per_minute=6.25)
    places = [{d.channel for d in simulation.discharges if d.focus == f} for f in range(3)]
    assert len(simulation.discharges) == 3000
    assert sum(map(len, places)) == len(set.union(*places))
    assert simulation.read(28_790, 28_800).shape == (22, 2560)


def test_no_foci_leave_artefacts_and_sleep_but_no_discharges():
    simulation = simulate(foci=0)
    assert simulation.discharges == ()
    kinds = {artefact.kind for artefact in simulation.artefacts}
    assert kinds >= {"blink", "muscle", "pop", "spindle", "vertex wave"}


def test_most_concurrent_discharges_are_buried_on_the_scalp():
    simulation, alone = discharges_alone("concurrent", minutes=6, per_minute=30)
    peaks = [round(discharge.onset * simulation.rate) for discharge in simulation.discharges]
    heights = np.abs(alone[:20, peaks]).max(axis=0) / simulation.data()[:20].std()
    assert 0.04 < np.mean(heights > 2.5) < 0.16
    assert heights.min() > 0.3
    scores = [discharge.score for discharge in simulation.discharges]
    assert np.corrcoef(scores, heights)[0, 1] > 0.5


def test_seeds_make_different_subjects():
    first, second = (simulate(minutes=0.2, seed=seed).data()[0] for seed in (1, 2))
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.5


@pytest.mark.parametrize(
    "options",
    [
        {"kind": "meg"},
        {"minutes": 0},
        {"minutes": float("nan")},
        {"seed": -1},
        {"foci": 99},
        {"per_minute": 500},
        {"lags": (0, 0.02)},
        {"kind": "intracranial", "contacts": 8, "foci": 2},
        {"kind": "intracranial", "lags": (0, 3)},
    ],
)
def test_impossible_requests_are_refused(options):
    with pytest.raises(IedViewerError):
        simulate(**options)
