import csv
import json
from dataclasses import replace
from pathlib import Path

import nibabel
import numpy as np
import pytest

from ied_viewer import IedViewerError, open_recording
from ied_viewer.analysis.brain.anatomy import LEFT, RIGHT, place_channels
from ied_viewer.analysis.brain.picture import VIEWS, draw_brain
from ied_viewer.exchange.anatomy.choice import AnatomyChoice
from ied_viewer.exchange.anatomy.coordinates import Space
from ied_viewer.exchange.anatomy.loading import load_anatomy
from ied_viewer.exchange.anatomy.surfaces import read_cortex, template
from ied_viewer.exchange.electrodes import read_electrodes
from ied_viewer.recording import ChannelType
from ied_viewer.recording.memory import from_array
from ied_viewer.review.review import Review
from tests.implants import POSITIONS, implant, write_positions

POINTS = np.array(list(POSITIONS.values()))
CENTRE = np.array([30.0, -45, 60])
SIZE = 200, 160


@pytest.fixture
def load(tmp_path):
    """Writes a BIDS table with its sidecar, which are then found beside the recording."""

    def loaded(system="MNI305", unit="mm", choice=None, **moved):
        write_positions(tmp_path / "sub-1_electrodes.tsv", **moved)
        fields = {"iEEGCoordinateSystem": system, "iEEGCoordinateUnits": unit}
        (tmp_path / "sub-1_coordsystem.json").write_text(json.dumps(fields), "utf-8-sig")
        recording = replace(implant(), path=tmp_path / "sub-1_task-rest_ieeg.edf")
        return load_anatomy(recording, choice or AnatomyChoice())

    return loaded


def write_freesurfer(folder, names=("lh.pial", "rh.pial")):
    folder.mkdir(parents=True, exist_ok=True)
    axes = dict(zip(("xras", "yras", "zras"), np.eye(3), strict=True))
    volume = {"head": [2, 0, 20], "valid": "1", "filename": "T1", "volume": [256] * 3}
    volume |= {"voxelsize": [1] * 3, "cras": CENTRE, **axes}
    for name, half in zip(names, template().hemispheres, strict=True):
        nibabel.freesurfer.write_geometry(folder / name, half.vertices, half.faces, "", volume)
    return folder / names[0]


def write_gifti(path, vertices, faces):
    arrays = ((vertices, "pointset"), (faces, "triangle"))
    nibabel.GiftiImage(darrays=[nibabel.gifti.GiftiDataArray(*a) for a in arrays]).to_filename(path)
    return path


@pytest.mark.parametrize(("unit", "scale"), [("mm", 1), ("cm", 0.1), ("m", 1e-3), ("n/a", 1e-3)])
def test_mni_positions_in_any_unit_go_on_the_template_without_a_warning(load, unit, scale):
    anatomy = load(unit=unit, scale=scale)
    np.testing.assert_allclose(anatomy.points, POINTS)
    assert (anatomy.warnings, anatomy.hemispheres) == ((), template().hemispheres)


def test_mni152_is_moved_to_the_templates_own_space(load):
    moved = np.linalg.norm(load("MNI152NLin2009cAsym").points - POINTS, axis=1)
    assert 1 < moved.min() <= moved.max() < 3


def test_the_patients_coordinates_go_on_their_own_surface_and_never_on_the_template(load, tmp_path):
    alone = load("ACPC", shift=CENTRE)
    assert (alone.hemispheres, "patient's surface" in alone.warnings[0]) == ((), True)
    write_freesurfer(tmp_path / "derivatives" / "freesurfer" / "sub-1" / "surf")
    anatomy = load("ACPC", shift=CENTRE)
    np.testing.assert_allclose(anatomy.points, POINTS)
    assert (anatomy.warnings, anatomy.sides.tolist()) == ((), [LEFT] * 12 + [RIGHT] * 6)
    wrong = load("ACPC", choice=AnatomyChoice(space=Space.SURFACE), shift=CENTRE)
    assert wrong.warnings[0].startswith("Far from the surface")


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"shift": 128}, "18 of 18 contacts"),
        ({"scale": (-1, 1, 1)}, "mirrored"),
        ({"scale": 0.1}, "Check the unit"),
        ({"system": "Other"}, "MNI152 is assumed"),
        ({"positions": dict(list(POSITIONS.items())[1:])}, "not drawn: LH1."),
    ],
)
def test_doubtful_positions_are_drawn_with_a_warning(load, changes, warning):
    assert warning in " ".join(load(**changes).warnings)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"system": "Pixels"}, "pixels"),
        ({"system": "CTF"}, "CTF coordinates"),
        ({"positions": {"Q1": (1, 2, 3)}}, "named like"),
    ],
)
def test_positions_that_cannot_be_placed_are_refused(load, changes, cause):
    with pytest.raises(IedViewerError, match=cause):
        load(**changes)


def test_one_gifti_file_may_hold_both_hemispheres(tmp_path):
    left, right = template().hemispheres
    faces = np.vstack([left.faces, right.faces + len(left.vertices)])
    both = write_gifti(tmp_path / "cortex.gii", np.vstack([left.vertices, right.vertices]), faces)
    halves = read_cortex([both]).hemispheres
    assert [(h.side, np.sign(h.vertices[:, 0].mean())) for h in halves] == [(-1, -1), (1, 1)]


def test_a_cut_swapped_or_foreign_surface_is_refused(tmp_path):
    swapped = write_freesurfer(tmp_path, ("rh.pial", "lh.pial"))
    (cut := tmp_path / "cut.pial").write_bytes(swapped.read_bytes()[:-9000])
    left = template().hemispheres[0]
    for paths, cause in (
        ([swapped, tmp_path / "lh.pial"], "its own side"),
        ([cut], "not a whole"),
        ([write_positions(tmp_path / "table.tsv")], "not a whole"),
        ([write_gifti(tmp_path / "index.gii", left.vertices, left.faces + 1)], "not a whole"),
        ([write_gifti(tmp_path / "metres.gii", left.vertices / 1000, left.faces)], "millimetres"),
        ([tmp_path / "absent"], "Cannot read"),
    ):
        with pytest.raises(IedViewerError, match=cause):
            read_cortex(paths)


def test_a_bipolar_channel_lies_between_its_contacts_and_t3_is_not_t7():
    recording = from_array(np.zeros((3, 200)), 200, ["SEEG LA01-LA02", "SEEG LA2-3", "SEEG T3"])
    positions = {"LA 1": (0, 0, 0), "la2": (4, 0, 0), "LA3": (8, 0, 0), "T7": (9, 9, 9)}
    placed, spare = place_channels(recording, positions)
    assert ([point[0] for point in placed.values()], spare.tolist()) == ([2, 6], [[9, 9, 9]])


def test_a_table_of_several_patients_gives_the_one_in_the_recordings_name(tmp_path):
    (table := tmp_path / "all.csv").write_text("patient,name,x,y,z\np1,A1,1,1,1\np12,A1,2,2,2\n")
    assert read_electrodes(table, recording_name="p12_night.edf") == {"A1": (2, 2, 2)}
    with pytest.raises(IedViewerError, match="holds 2 patients"):
        read_electrodes(table, recording_name="p123.edf")


def test_a_stored_choice_follows_the_patients_folder(tmp_path):
    stored = Path(__file__).parents[1] / "fixtures" / "anatomy-choice-v1.json"
    table = write_positions(tmp_path / "contacts.tsv")
    with Review(tmp_path / "a.iedreview", "fingerprint") as review:
        review.remember("anatomy", json.loads(stored.read_text()))
        assert AnatomyChoice.of(review) == AnatomyChoice(table, None, Space.SCANNER)


@pytest.mark.parametrize(
    ("title", "letters", "shafts"),
    [
        ("Left lateral", "APIS", "LI LH"),
        ("Left medial", "PAIS", "LH LI"),
        ("Right lateral", "PAIS", "RH"),
        ("Right medial", "APIS", "RH"),
        ("Inferior", "RLPA", "RH LH"),
        ("Superior", "LRPA", "LH RH"),
        ("Front", "RLIS", "RH LH"),
    ],
)
def test_each_view_has_its_own_sides_contacts_where_its_letters_say(load, title, letters, shafts):
    dots = {dot.name: dot for dot in draw_brain(load(), {}, VIEWS[title], SIZE).dots}
    across = [dots[f"{shaft}3"].x for shaft in shafts.split()]
    assert (VIEWS[title].letters, across) == (letters, sorted(across))
    assert {name[0] for name in dots} == {shaft[0] for shaft in shafts.split()}


def test_a_left_focus_tints_only_the_left_cortex(load):
    def redness(title):
        pixels = draw_brain(
            anatomy, dict.fromkeys(["LH2", "LH6", "LI6"], 1.0), VIEWS[title], SIZE
        ).pixels.astype(int)
        return pixels[..., 0] - pixels[..., 2] > 25

    anatomy = load()
    assert not redness("Right lateral").any()
    assert redness("Front").nonzero()[1].min() > SIZE[0] / 2


def test_a_medial_view_leaves_out_the_lateral_contacts(load):
    dots = draw_brain(load(), {}, VIEWS["Right medial"], SIZE).dots
    assert {"RH1", "RH6"} & {dot.name for dot in dots} == {"RH1"}


def test_opaque_cortex_hides_the_deep_contacts(load):
    dots = draw_brain(load(), {}, VIEWS["Left lateral"], SIZE, see_through=False).dots
    assert {"LI1", "LI6"} & {dot.name for dot in dots} == {"LI6"}


def test_a_real_implant_lies_on_its_own_surface(shared_data):
    table = shared_data / "anatomy" / "electrodes.tsv"
    labels = [f"ECOG {name}" for name in read_electrodes(table) if name.startswith("G")]
    recording = from_array(np.zeros((len(labels), 200)), 200, labels)
    anatomy = load_anatomy(recording, AnatomyChoice(table, space=Space.SURFACE))
    assert (anatomy.warnings, {*anatomy.sides[:256]}) == ((), {RIGHT})


def test_real_mni_contacts_lie_on_the_side_that_they_are_named_for(shared_data):
    table = shared_data / "depth" / "channels.tsv"
    with table.open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["patient"] == "p002"]
    recording = open_recording(shared_data / "depth" / "hybrid" / "p002_W.edf")
    anatomy = load_anatomy(recording, AnatomyChoice(table, space=Space.MNI152))
    assert {*anatomy.names} <= {row["name"] for row in rows}
    assert (anatomy.warnings, {*anatomy.sides}) == ((), {RIGHT})


def test_names_that_differ_only_in_case_keep_their_own_sides():
    recording = from_array(np.zeros((3, 200)), 200, ["A1", "a1", "A01"])
    channels = tuple(replace(c, type=ChannelType.INTRACRANIAL) for c in recording.channels)
    positions = {"A1": (30, 0, 0), "a1": (-30, 0, 0)}
    placed, _ = place_channels(replace(recording, channels=channels), positions)
    assert {name: point[0] for name, point in placed.items()} == {"A1": 30, "A1 (2)": -30}


def test_contacts_left_at_zero_are_not_drawn_in_the_middle_of_the_head(load):
    anatomy = load(positions=POSITIONS | dict.fromkeys(["LH1", "LH2"], (0, 0, 0)))
    assert anatomy.warnings == ("Without a position, and not drawn: LH1, LH2.",)
    with pytest.raises(IedViewerError, match="Every position"):
        load(scale=0)


def test_a_grid_in_unstated_centimetres_is_warned_of(load):
    grid = {name: (6, row % 6 - 3, row // 6) for row, name in enumerate(POSITIONS)}
    assert "Check the unit" in " ".join(load(unit="n/a", positions=grid).warnings)


@pytest.mark.parametrize(("system", "warned"), [("ScannerLPS", True), ("MNI, LPS to RAS", False)])
def test_axes_that_run_to_the_left_are_warned_of(load, system, warned):
    assert ("may be swapped" in " ".join(load(system).warnings)) == warned
