from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from ied_viewer.algorithms.filters import Band
from ied_viewer.progress import Cancelled, Progress
from ied_viewer.recording.blocks import map_blocks
from ied_viewer.recording.clock import format_time
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.montages import available_montages
from ied_viewer.recording.overrides import overrides_between, with_overrides
from ied_viewer.recording.pages import nearest_peak, read_page, read_traces
from ied_viewer.recording.windows import Reader
from tests.edf_files import CAP, noise


def recording_of(labels, seconds=4, rate=200):
    return from_array(noise((len(labels), round(seconds * rate))), rate, labels)


def names(montage):
    return [" ".join(trace.name for trace in chain) for chain in montage]


@pytest.mark.parametrize(
    ("hertz", "gain"), [(0.1, 0), (1, 0.707), (10, 1), (50, 0), (70, 0.707), (200, 0)]
)
def test_the_filters_are_3_db_down_at_their_corners(hertz, gain):
    wave = 100 * np.sin(2 * np.pi * hertz * np.arange(40 * 512) / 512)
    window = Reader(from_array(wave[None], 512, ["Cz"]), ["Cz"], Band(1, 70, (50,))).read(10, 30)
    assert window.data.std() / wave.std() == pytest.approx(gain, abs=0.01)


@pytest.mark.parametrize("band", [Band(1, 70), Band(0.1, 70, (60,)), Band(None, 15), Band(5, None)])
@pytest.mark.parametrize(
    ("stored", "wanted"), [(256, None), (256, 200), (160, 200), (999.412, 200)]
)
def test_a_page_has_no_artefact_at_its_edges(band, stored, wanted):
    drifting = 5000 + np.cumsum(noise(round(120 * stored), size=3))
    reader = Reader(from_array(drifting[None], stored, ["Cz"]), ["Cz"], band, wanted)
    whole, page = reader.read(0, 120), reader.read(50.3, 60.3)
    first = round(page.start * reader.rate)
    np.testing.assert_allclose(page.data, whole.data[:, first:][:, : page.data.shape[1]], atol=0.05)


def test_blocks_tile_the_recording_in_order():
    reader = Reader(recording_of(["Cz"], 50, 256), ["Cz"], Band(1, 70), 200)
    cores = map_blocks(lambda block: block.data[:, block.core], reader, margin=1, seconds=7)
    np.testing.assert_allclose(np.hstack(list(cores)), reader.read(0, 50).data, atol=0.01)


def test_a_cancel_stops_the_blocks():
    def report(done, _):
        if done > 0.1:
            raise Cancelled

    seen, reader = [], Reader(recording_of(["Cz"], 100), ["Cz"], Band())
    with pytest.raises(Cancelled):
        list(map_blocks(seen.append, reader, margin=0, seconds=1, progress=Progress(report)))
    assert len(seen) < 20


def test_a_crop_shows_nothing_of_what_was_cut():
    data = np.r_[np.zeros(1000), np.full(1000, 99.0)][None]
    assert (
        not Reader(from_array(data, 100, ["Cz"]).crop(stop=10), ["Cz"], Band(1))
        .read(5, 12)
        .data.any()
    )


def test_the_scalp_montages_follow_the_guideline():
    montages = available_montages(recording_of(["ECG", *CAP, "A1", "A2"]))
    assert list(montages) == [
        "Longitudinal",
        "Transverse",
        "Average",
        "Same-side ear",
        "Cz",
        "Laplacian",
        "As recorded",
    ]
    assert names(montages["Longitudinal"]) == [
        "Fp1-F7 F7-T3 T3-T5 T5-O1",
        "Fp2-F8 F8-T4 T4-T6 T6-O2",
        "Fp1-F3 F3-C3 C3-P3 P3-O1",
        "Fp2-F4 F4-C4 C4-P4 P4-O2",
        "Fz-Cz Cz-Pz",
        "ECG",
    ]
    assert names(montages["Transverse"])[2] == "T3-C3 C3-Cz Cz-C4 C4-T4"
    assert names(montages["Same-side ear"])[2:4] == ["F3-A1 C3-A1 P3-A1", "F4-A2 C4-A2 P4-A2"]
    assert names(montages["Cz"])[4] == "Fz-Cz Pz-Cz"
    assert [chain[0].side for chain in montages["Longitudinal"]] == [-1, 1, -1, 1, 0, 0]


def test_contacts_pair_in_numeric_order_within_a_shaft():
    labels = ["L'1", "L'10", "L'2", "N'1", "L'9", "N'2", "L'3", "L'11"]
    assert names(next(iter(available_montages(recording_of(labels)).values()))) == [
        "L'1-L'2 L'2-L'3 L'9-L'10 L'10-L'11",
        "N'1-N'2",
    ]


def test_a_bipolar_file_is_shown_as_recorded():
    assert list(available_montages(recording_of(["FP1-F7", "F7-T7", "T8-P8", "T8-P8"]))) == [
        "As recorded"
    ]


def test_overrides_reach_the_samples_and_the_average():
    original = from_array(np.arange(19.0)[:, None] * np.ones(400), 200, CAP)
    edited = list(original.channels)
    edited[1] = replace(edited[1], inverted=True, unit="mV", bad=True)
    recording = with_overrides(original, overrides_between(original, edited))
    traces = available_montages(recording, {"Mine": [["F7", "Fp1-avg", "T7-P7", "Nowhere-Cz"]]})[
        "Mine"
    ][0]
    levels = read_traces(recording, traces, Band(), 0, 1).data[:, 0]
    assert levels == pytest.approx([-1000, -170 / 18, -1])


@pytest.mark.parametrize("sample", [5000, 5003, 10_239])
def test_a_page_never_hides_a_one_sample_spike(sample):
    data = np.zeros((1, 10_240))
    data[0, sample] = 300
    recording = from_array(data, 1024, ["Cz"])
    (piece,) = read_page(
        recording, available_montages(recording)["As recorded"][0], Band(), 0, 10, 700
    )
    assert piece.values.shape[1] < 1500
    assert piece.values.max() == 300
    assert piece.times[piece.values.argmax()] == pytest.approx(sample / 1024, abs=10 / 700)


def test_a_click_snaps_to_the_peak_and_its_larger_channel():
    data = np.zeros((19, 800))
    data[CAP.index("T3")] = -200 * np.exp(-(((np.arange(800) - 400) / 4) ** 2))
    recording = from_array(data, 200, CAP)
    trace = available_montages(recording)["Longitudinal"][0][1]
    assert nearest_peak(recording, trace, Band(1, 70), 2.04) == (2.0, "T3")


def test_clock_times_round_and_pass_midnight():
    assert format_time(datetime(2020, 1, 1, 23, 59, 59), 0.96, 1) == "00:00:00.0"
    assert format_time(None, 90_061.24, 1) == "25:01:01.2"
