import json
import shutil
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

from ied_viewer import IedViewerError, IedViewerWarning, detect, open_recording
from ied_viewer.algorithms.electrodes import POSITIONS, TEN_TWENTY
from ied_viewer.analysis.clusters.naming import region_of
from ied_viewer.analysis.maps import scalp_map
from ied_viewer.case import open_case
from ied_viewer.cli.app import run
from ied_viewer.detectors.auto.scalp.groups import group_channels
from ied_viewer.exchange.caps import read_cap
from ied_viewer.recording.caps import channels_at_sites, known_cap, with_cap
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.montages import available_montages
from ied_viewer.recording.setups import setup_path
from ied_viewer.simulate import simulate
from tests.edf_files import noise, signal, write_edf

DENSE = ["10-5", "egi-32", "egi-64", "egi-128", "egi-256", "biosemi-128", "biosemi-256"]
NUMBERS = [str(number) for number in range(1, 33)]


def flat(labels):
    return from_array(np.zeros((len(labels), 10)), 256, list(labels))


def numbered_file(path):
    return write_edf(path, [signal(label, noise(256)) for label in NUMBERS], 1)


@pytest.mark.parametrize("name", DENSE)
def test_a_known_cap_has_montages_a_map_and_regions(name):
    cap = known_cap(name)
    recording = flat(cap)
    channels = recording.channels
    assert all(channel.type == "scalp" and channel.position for channel in channels)
    montages = available_montages(recording)
    assert [len(chain) for chain in montages["Longitudinal"]] == [4, 4, 4, 4, 2]
    assert [chain[1].side for chain in montages["Longitudinal"]] == [-1, 1, -1, 1, 0]
    assert sum(map(len, montages["Average"])) == sum(bool(c.electrodes) for c in channels)
    field = np.exp(8 * np.array(list(cap.values())) @ POSITIONS["T7"])
    assert region_of(channels, field, int(field.argmax())) == "Left temporal"
    grid = scalp_map(channels, field).grid
    line, column = np.unravel_index(np.nanargmax(grid), grid.shape)
    assert abs(line - 48) < 12 and column < 20
    assert [group.layout.is_placed for group in group_channels(channels)] == [True]


def test_biosemis_two_banks_are_its_64_sites():
    recording = flat([f"{bank}{number}" for bank in "AB" for number in range(1, 33)])
    assert [c.electrodes[0] for c in recording.channels] == list(known_cap("biosemi-64"))


@pytest.mark.parametrize(
    "labels", [[f"E{n}" for n in range(1, 20)], [f"A{n}" for n in range(1, 20)]]
)
def test_a_part_of_a_numbered_cap_is_given_no_places(labels):
    assert {(c.type, c.electrodes) for c in flat(labels).channels} == {("scalp", ())}


@pytest.fixture(scope="module")
def simulation():
    return simulate("scalp", 1, 2, foci=1, per_minute=20)


def share_found(simulation, marks):
    onsets = np.array([mark.onset for mark in marks])
    return np.mean([np.abs(onsets - d.onset).min() < 0.1 for d in simulation.discharges])


def test_auto_finds_discharges_on_a_dense_net_and_on_their_side(simulation):
    plain = from_array(simulation.data(), simulation.rate, simulation.labels)
    rows = [row for row, channel in enumerate(plain.channels) if channel.electrodes]
    cap = known_cap("egi-128")
    weights = np.exp(
        20 * np.array(list(cap.values())) @ np.array([plain.channels[r].place for r in rows]).T
    )
    data = weights / weights.sum(axis=1, keepdims=True) @ simulation.data()[rows]
    net = from_array(data, simulation.rate, list(cap))
    marks = detect(net)
    assert share_found(simulation, marks) > 0.6
    side = np.sign(plain.find_channel(simulation.discharges[0].channel).place[0])
    assert np.mean([np.sign(net.find_channel(m.channel).place[0]) == side for m in marks]) > 0.8


@pytest.mark.parametrize("form", ["E{n}", "A{n}", "EEG {site}-A1A2"])
def test_auto_finds_discharges_under_a_caps_names(simulation, form):
    rows = [row for row, label in enumerate(simulation.labels) if "ECG" not in label]
    sites = [flat(simulation.labels).channels[row].name for row in rows]
    labels = [form.format(n=n, site=site) for n, site in enumerate(sites, 1)]
    is_placed = "{site}" in form
    with nullcontext() if is_placed else pytest.warns(IedViewerWarning, match="no known place"):
        marks = detect(from_array(simulation.data()[rows], simulation.rate, labels))
    assert share_found(simulation, marks) > 0.6


def write_positions(path, points):
    rows = [f"{name}\t{x}\t{y}\t{z}" for name, (x, y, z) in points.items()]
    path.write_text("\n".join(["name\tx\ty\tz"] * (path.suffix == ".tsv") + rows), "utf-16")
    return path


@pytest.mark.parametrize("suffix", [".tsv", ".sfp"])
@pytest.mark.parametrize(
    "axes", [np.eye(3), [[0, -1, 0], [1, 0, 0], [0, 0, 1]], np.diag([-1, 1, 1])]
)
def test_landmarks_turn_a_file_of_positions_the_right_way(tmp_path, suffix, axes):
    sites = dict(zip(NUMBERS, TEN_TWENTY, strict=False)) | {"Nz": "Nz", "LPA": "T9", "RPA": "T10"}
    points = {name: 90 * POSITIONS[site] @ axes + (0, 5, 40) for name, site in sites.items()}
    cap = read_cap(write_positions(tmp_path / f"cap{suffix}", points))
    placed = channels_at_sites(with_cap(flat(NUMBERS[:19]).channels, cap))
    assert [placed[site].name for site in TEN_TWENTY] == NUMBERS[:19]


def test_a_bids_sidecar_gives_the_axes(tmp_path):
    points = {str(n): POSITIONS[s][[1, 0, 2]] * (1, -1, 1) for n, s in enumerate(TEN_TWENTY, 1)}
    (tmp_path / "sub-1_coordsystem.json").write_text('{"EEGCoordinateSystem": "EEGLAB"}')
    cap = read_cap(write_positions(tmp_path / "sub-1_electrodes.tsv", points))
    np.testing.assert_allclose(cap["3"], POSITIONS["T7"], atol=1e-6)


def test_the_positions_of_depth_contacts_are_no_cap(tmp_path):
    points = {f"{s}{n}": (20 + 5 * n, 9 * k, k * k) for k, s in enumerate("ABCD") for n in range(9)}
    with pytest.raises(IedViewerError, match="do not lie on a scalp"):
        read_cap(write_positions(tmp_path / "contacts.tsv", points))


def test_a_guess_is_reported_until_it_is_settled_and_the_review_remembers(tmp_path, capsys):
    path = numbered_file(tmp_path / "a.edf")
    assert run(["info", str(path), "--json"]) == 0
    assert "scalp or intracranial" in json.loads(capsys.readouterr().out)["warnings"][0]
    assert run(["channels", str(path), "--type", "scalp"]) == 0
    assert run(["channels", str(path), "--type", "ecg", "--only", "32"]) == 0
    with open_case(path) as case:
        assert [c.type for c in case.recording.channels] == ["scalp"] * 31 + ["ecg"]
        assert case.recording.warnings == ()
    assert open_recording(numbered_file(tmp_path / "b.edf")).channels[0].guessed


def test_a_set_up_serves_every_file_with_the_same_labels_until_it_is_forgotten(tmp_path):
    first, second = numbered_file(tmp_path / "a.edf"), numbered_file(tmp_path / "b.edf")
    assert run(["channels", str(first), "--cap", "biosemi-32", "--reuse"]) == 0
    recording = open_recording(second)
    assert (recording.channels[0].electrodes, recording.warnings) == (("Fp1",), ())
    assert run(["channels", str(second), "--forget"]) == 0
    assert open_recording(second).channels[0].guessed
    with open_case(first) as case:
        assert case.recording.channels == recording.channels


def test_the_first_version_of_a_set_up_opens_and_a_damaged_one_is_reported(tmp_path):
    path = numbered_file(tmp_path / "a.edf")
    stored = setup_path(open_recording(path))
    stored.parent.mkdir()
    shutil.copyfile(Path(__file__).parents[1] / "fixtures" / "channel-setup-v1.json", stored)
    assert open_recording(path).channels[6].electrodes == ("T7",)
    stored.write_text('{"version": 1, "channels": [{"type": "brain"}]}')
    assert "is not used" in open_recording(path).warnings[-1]
