import os
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ied_viewer import open_recording
from ied_viewer.analysis.spectrogram import cache
from ied_viewer.analysis.spectrogram.power import FREQUENCIES, Spectrogram
from ied_viewer.analysis.spectrogram.sides import sides_of
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.overrides import with_overrides
from ied_viewer.recording.recording import Alert, Span
from tests.edf_files import CAP, noise, signal, write_edf

RATE = 128
FIXTURE = Path(__file__).parents[1] / "fixtures" / "spectrogram-v1.npz"


def wave(hertz, seconds=20, size=50):
    return size * np.sin(2 * np.pi * hertz * np.arange(seconds * RATE) / RATE)


def recorded(labels, sources, reference=0):
    """A label with a hyphen is the difference of its two electrodes."""

    def channel(label):
        first, *second = (sources.get(site, 0 * wave(1)) for site in label.split("-"))
        return first - (second[0] if second else reference)

    return from_array(np.array([channel(label) for label in labels]), RATE, labels)


def computed(recording, fill=Spectrogram.fill):
    result = Spectrogram.blank(recording, sides_of(recording))
    fill(result, recording)
    return result.decibels


def at(decibels, hertz):
    return np.median(decibels[..., FREQUENCIES.tolist().index(hertz)], axis=-1)


def names(recording):
    return [[trace.name for trace in side.traces] for side in sides_of(recording).each]


def with_bad(recording, *bad):
    return replace(
        recording, channels=tuple(replace(c, bad=c.name in bad) for c in recording.channels)
    )


@pytest.mark.parametrize(
    "labels",
    [
        CAP,
        ["F3-C3", "C3-P3", "F4-C4", "C4-P4", "C3-Cz", "Cz-C4", "C3-C4"],
        ["F3-M2", "C3-M2", "O1-M2", "F4-M1", "C4-M1", "O2-M1"],
        ["F3-A1", "C3-A1", "F4-A2", "C4-A2"],
    ],
)
def test_each_side_shows_its_own_rhythm_and_nothing_of_the_other(labels):
    sources = {"C3": wave(2), "M1": wave(2), "C4": wave(10), "M2": wave(10), "Cz": wave(6)}
    decibels = computed(recorded(labels, sources, reference=wave(2) + wave(10)))
    assert at(decibels, 2)[0] > 25 > -20 > at(decibels, 2)[1]
    assert at(decibels, 10)[1] > 25 > -20 > at(decibels, 10)[0]
    assert (at(decibels, 6) < -20).all()


def test_the_power_adds_up_to_the_signals_variance():
    decibels = computed(recorded(["C3-P3", "C4-P4"], {"C3": wave(10)}))
    assert (10 ** (decibels[0, 10] / 10)).sum() * FREQUENCIES[0] == pytest.approx(1250, rel=0.01)


def test_a_bad_electrode_is_left_out_on_both_sides():
    recording = with_bad(recorded(CAP, {"F7": wave(2)}), "F7")
    left, right = names(recording)
    assert (left[0], right[0], len(left), len(right)) == ("Fp1-T3", "Fp2-T4", 7, 7)
    assert "F8" in sides_of(recording).caveat
    assert (at(computed(recording), 2) < -20).all()


@pytest.mark.parametrize(("dead", "links"), [(["C3"], 7), (["F7", "F3", "P3"], 5)])
def test_a_flat_electrode_makes_no_asymmetry(dead, links):
    sources = {site: noise(20 * RATE, seed) for seed, site in enumerate(CAP)}
    reference = wave(2)
    recording = recorded(CAP, sources | dict.fromkeys(dead, reference + 300), reference)
    assert np.ptp(at(computed(recording), 2)) < 3
    assert [len(side) for side in names(recording)] == [links, links]
    assert f"Flat, so not used: {', '.join(dead)}." in sides_of(recording).caveat


def test_a_side_without_channels_is_blank_and_does_not_cost_the_other():
    recording = recorded(["Fp2", "F8", "T4", "T6", "O2", "Cz", "C3"], {"F8": wave(2)})
    left, right = computed(recording)
    assert np.isnan(left).all() and at(right, 2) > 25
    assert "do not compare" in sides_of(recording).caveat


@pytest.mark.parametrize(
    ("labels", "traces"),
    [
        (["LA1", "LA2", "LA3", "RA1", "RA2"], ["LA1-LA2", "LA2-LA3", "RA1-RA2"]),
        (["C3-A2", "C4-A1"], ["C3-A2", "C4-A1"]),
    ],
)
def test_unknown_sides_give_one_image_and_say_so(labels, traces):
    recording = recorded(labels, {})
    assert names(recording) == [traces]
    assert "one image" in sides_of(recording).caveat


def test_names_that_may_swap_left_and_right_give_no_sides():
    recording = replace(recorded(CAP, {}), warnings=(Alert("The names are a guess."),))
    assert names(recording) == [CAP]


def test_gaps_are_blank_and_what_follows_keeps_its_time():
    signal = np.concatenate([wave(2, 10), wave(10, 10)])
    recording = recorded(["C3-P3", "C4-P4"], {"C3": signal})
    left = computed(replace(recording, spans=(Span(0, 10, 0), Span(9000, 9010, 10))))[0]
    assert np.flatnonzero(~np.isnan(left[:, 0])).tolist() == [0, 1, 2, 2250, 2251, 2252]
    assert FREQUENCIES[left[[1, 2251]].argmax(axis=1)].tolist() == [2, 10]


@pytest.mark.parametrize(
    ("name", "louder"), [("sparcnet12", 0), ("sparcnet04", 1), ("sparcnet16", None)]
)
def test_real_slowing_is_on_its_side_and_generalised_slowing_on_neither(shared_data, name, louder):
    decibels = computed(open_recording(shared_data / "clinical" / f"{name}.edf"))
    delta = decibels[:, 20:30, (FREQUENCIES >= 1) & (FREQUENCIES <= 4)].mean(axis=(1, 2))
    assert np.ptp(delta) < 2 if louder is None else delta[louder] > delta[1 - louder] + 3


def write(path, slow="C3"):
    labels = ("C3", "P3", "O1", "C4", "P4", "O2")
    return write_edf(path, [signal(c, wave(2, 8) * (c == slow)) for c in labels], 8)


def cached(recording):
    return computed(recording, cache.fill_through_cache)


def test_the_cache_serves_again_and_a_damaged_one_is_recomputed(tmp_path, home, monkeypatch):
    recording = open_recording(write(tmp_path / "a.edf"))
    first = cached(recording)
    (path,) = home.glob("spectrograms/*")
    whole = path.read_bytes()
    for damaged in (b"", whole[:900], whole[:1500] + b"\x7f" * 8 + whole[1508:]):
        path.write_bytes(damaged)
        assert (cached(recording) == first).all()
    monkeypatch.setattr(Spectrogram, "fill", None)
    assert cached(recording) == pytest.approx(first, abs=0.05)


def test_no_change_of_file_or_channel_shows_a_stale_side(tmp_path):
    recording = open_recording(path := write(tmp_path / "a.edf"))
    assert at(cached(recording), 2)[0] > 20
    swapped = {"0": {"site": "C4"}, "3": {"site": "C3"}}
    for change in (swapped, {"0": {"bad": True}}, {"0": {"type": "other"}}):
        assert at(cached(with_overrides(recording, change)), 2)[0] < -20
    assert at(cached(open_recording(write(path, slow="C4"))), 2)[0] < -20


def test_the_cache_keeps_to_its_size_and_drops_the_oldest(tmp_path, home, monkeypatch):
    cached(open_recording(write(tmp_path / "a.edf")))
    (old,) = home.glob("spectrograms/*")
    os.utime(old, (0, 0))
    monkeypatch.setattr(cache, "_MOST_BYTES", old.stat().st_size)
    cached(open_recording(write(tmp_path / "b.edf", slow="C4")))
    assert not old.exists() and len(list(home.glob("spectrograms/*"))) == 1


def test_a_cache_that_cannot_be_written_costs_nothing(tmp_path, home):
    (home / "spectrograms").touch()
    assert at(cached(open_recording(write(tmp_path / "a.edf"))), 2)[0] > 20


def test_the_stored_format_holds_what_the_method_gives(tmp_path, home, monkeypatch):
    recording = open_recording(write(tmp_path / "a.edf"))
    fresh = computed(recording)
    (home / "spectrograms").mkdir()
    shutil.copy(FIXTURE, home / "spectrograms" / "fixture.npz")
    monkeypatch.setattr(cache, "_key", lambda *_: "fixture")
    monkeypatch.setattr(Spectrogram, "fill", None)
    assert cached(recording).clip(-20) == pytest.approx(fresh.clip(-20), abs=0.1)
