from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.signal import resample_poly

from ied_viewer.detectors.auto.depth.chains import chain_channels
from ied_viewer.detectors.auto.depth.events import Event, find_events
from ied_viewer.detectors.auto.depth.marks import join_events
from ied_viewer.detectors.auto.depth.restlessness import Highs
from ied_viewer.detectors.auto.weights import weights_for
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.registry import create_detector
from ied_viewer.recording import ChannelType, Span
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.simulate import simulate
from ied_viewer.simulate.shapes import Morphology

RATE = 512
SHAPE = Morphology(
    rise=0.022, fall=0.03, roundness=1.7, lead_in=0.1, trough=0.5, wave=0.4, wave_seconds=0.25
)


@pytest.fixture(scope="module")
def quiet():
    """Shafts LA, RA, LB and RB of eight contacts, with noise, muscle and pops but no spikes."""
    simulation = simulate("intracranial", 1, seed=2, foci=0, contacts=32)
    return simulation.data()[:32], list(simulation.labels[:32])


def with_spikes(quiet, *foci):
    """A focus is its largest contact and its times."""
    data, labels = quiet[0].copy(), quiet[1]
    times = np.arange(data.shape[1]) / RATE
    for contact, onsets in foci:
        row = labels.index(contact)
        for onset in onsets:
            wave = SHAPE.sharp_part(times - onset) + SHAPE.slow_part(times - onset)
            data[row - 1 : row + 2] += np.outer([170, 600, 220], wave)
    return data, labels


def recording_of(data, labels, rate=RATE):
    recording = from_array(data, rate, labels)
    channels = tuple(replace(c, type=ChannelType.INTRACRANIAL) for c in recording.channels)
    return replace(recording, channels=channels)


def confident(recording):
    marks = create_detector("auto").detect(recording).marks
    return [mark for mark in marks if mark.confidence >= DEFAULT_THRESHOLD]


def found(*arguments):
    return [(round(mark.onset, 1), mark.channel) for mark in confident(recording_of(*arguments))]


def test_a_lone_spike_is_found_and_lists_only_the_contacts_that_show_it(quiet):
    (mark,) = confident(recording_of(*with_spikes(quiet, ("RA3", [31.5]))))
    assert mark.onset == pytest.approx(31.5, abs=0.011)
    assert mark.channel == mark.channels[0] == "RA3"
    assert set(mark.channels) <= {"RA2", "RA3", "RA4"}


def test_every_spike_of_a_run_is_counted(quiet):
    onsets = np.arange(20, 30, 0.4).round(1).tolist()
    assert found(*with_spikes(quiet, ("LA3", onsets))) == [(at, "LA3") for at in onsets]


def test_a_rare_focus_shows_beside_a_busy_one(quiet):
    marks = found(*with_spikes(quiet, ("LA3", range(2, 58)), ("LB5", [20.5])))
    assert (20.5, "LB5") in marks


def test_independent_foci_keep_their_marks_when_they_coincide(quiet):
    foci = ("LA3", [5, 12, 30, 41, 50]), ("LB5", [8, 19, 30, 45, 50])
    assert sorted(found(*with_spikes(quiet, *foci))) == sorted(
        (at, contact) for contact, onsets in foci for at in onsets
    )


def test_a_discharge_that_always_reaches_two_shafts_has_one_mark_a_side(quiet):
    onsets = [5, 12, 30, 41]
    eeg = with_spikes(quiet, ("LA3", onsets), ("LB5", onsets), ("RB3", onsets))
    marks = confident(recording_of(*eeg))
    left = [mark for mark in marks if mark.channel.startswith("L")]
    assert len(left) == len(marks) / 2 == 4
    assert all({"LA3", "LB5"} <= set(mark.channels) for mark in left)


@pytest.mark.parametrize(("shaft", "logit"), [("LB", 4.0), ("RH", 4.0), ("RH", -0.1)])
def test_a_lone_small_spike_is_not_lost_beside_a_large_one(shaft, logit):
    labels = [f"{name}{n}" for name in ("LA", "LB", "RH", "TP") for n in (1, 2)]
    chains = chain_channels(recording_of(np.zeros((8, 10)), labels).channels)
    (site,) = chains.sites_of(f"{shaft}1")
    events = [Event(10.0, 9.0, (0,), {0: 1500.0}), Event(10.05, logit, (site,), {2 * site: 200.0})]
    assert len(join_events(events, chains, 3600)) == 2


def test_a_restless_background_counts_against_a_site_and_its_spikes_do_not():
    logits = np.array([[-9.0] * 30, [-4.5] * 30, [-9, -9, 5] * 10])
    highs = Highs(np.arange(0, 60, 2.0), logits)
    assert [highs.restlessness(site, 30) for site in range(3)] == [-3, 1.5, -3]
    assert highs.restlessness(1, 500) == 0


def test_the_two_flanks_of_one_field_are_one_discharge(quiet):
    chains = chain_channels(recording_of(*quiet).channels)
    flanks = [Event(10.0, 3.0, (0,), {0: 90, 2: 200}), Event(10.02, 2.0, (4,), {2: 200, 5: 60})]
    assert len(join_events(flanks, chains, 20)) == 1


def test_a_bipolar_file_is_marked_on_its_own_channels(quiet):
    data, labels = with_spikes(quiet, ("LA3", [10, 40]))
    marks = found(-np.diff(data[:8], axis=0), [f"{a}-{b}" for a, b in pairwise(labels[:8])])
    assert [at for at, _ in marks] == [10, 40]
    assert all("LA3" in channel for _, channel in marks)


def test_one_contact_will_do(quiet):
    data, _ = with_spikes(quiet, ("LA3", [10, 40]))
    assert found(data[2:3], ["Depth"]) == [(10, "Depth"), (40, "Depth")]


@pytest.mark.parametrize(("gain", "rate"), [(-1, 512), (1e-3, 512), (1e3, 200), (1, 2048)])
def test_gain_polarity_rate_and_order_change_nothing(quiet, gain, rate):
    data, labels = with_spikes(quiet, ("LA3", [10, 40]))
    changed = resample_poly(data[:8] * gain, rate, RATE, axis=1)
    assert found(changed[::-1], labels[:8][::-1], rate) == [(10, "LA3"), (40, "LA3")]


def test_steps_spindles_and_mu_get_no_marks(quiet):
    data, labels = quiet[0].copy(), quiet[1]
    times = np.arange(data.shape[1]) / RATE
    for at in (7, 23, 44):
        data[3] += 900 * (times > at) * np.exp(-np.abs(times - at) / 0.4)
        data[11] += 250 * np.exp(-(((times - at) / 0.4) ** 2)) * np.cos(2 * np.pi * 13 * times)
        arches = np.cos(2 * np.pi * 9 * times) + 0.35 * np.cos(2 * np.pi * 18 * times)
        data[19] += 250 * np.exp(-(((times - at) / 0.9) ** 2)) * arches
    assert found(data, labels) == []


@pytest.mark.parametrize("samples", [3, 512, 9000])
def test_a_flat_or_tiny_recording_gets_no_marks(quiet, samples):
    assert found(np.zeros((32, samples)), quiet[1]) == []


def test_marks_after_a_gap_keep_their_time(quiet):
    recording = recording_of(*with_spikes(quiet, ("LA3", [10, 40])))
    marks = confident(replace(recording, spans=(Span(0, 30, 0), Span(130, 160, 30))))
    assert [round(mark.onset, 1) for mark in marks] == [10, 140]


def test_events_do_not_depend_on_the_block_size(quiet):
    recording = recording_of(*with_spikes(quiet, ("LA3", np.arange(1, 59, 0.8))))
    chains, weights = chain_channels(recording.channels), weights_for(ChannelType.INTRACRANIAL)
    short, long = (
        [
            (e.onset, e.logit, e.restlessness)
            for e in find_events(recording, chains, weights, seconds=seconds)
        ]
        for seconds in (13, 60)
    )
    assert len(long) > 70
    np.testing.assert_allclose(short, long, atol=2e-2)


def test_a_real_run_is_counted_on_its_own_shaft(shared_data):
    marks = confident(open_recording(shared_data / "patients/seeg.edf"))
    there = [mark for mark in marks if mark.channel in {f"L'{n}" for n in range(1, 7)}]
    assert len(there) >= 45
