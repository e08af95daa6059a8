import struct

import numpy as np
import pytest

from ied_viewer import IedViewerError, open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.cli.app import run
from ied_viewer.recording.recording import Alert
from ied_viewer.recording.windows import Reader
from tests.edf_files import CAP
from tests.format_files import START, nihon_kohden, nihon_kohden_frames, waves

DATA = waves(19, 8)


def whole(recording):
    return Reader(recording, [c.name for c in recording.channels], Band()).read(0, 8).data


@pytest.mark.parametrize("names", [None, b"", b"[ELECTRODE]\r\n0200=X99\r\n"])
def test_without_its_names_every_command_says_that_the_sides_may_be_swapped(
    tmp_path, capsys, names
):
    path = nihon_kohden(tmp_path, CAP, DATA)
    path.with_suffix(".21E").unlink()
    if names is not None:
        path.with_suffix(".21E").write_bytes(names)
    assert isinstance(open_recording(path).warnings[0], Alert)
    for command in (["info"], ["detect"], ["export", "-o", str(tmp_path / "marks.csv")]):
        assert run([*command, str(path)]) == 0
        assert "LEFT AND RIGHT MAY BE SWAPPED" in "".join(capsys.readouterr())


def test_the_report_says_it_too(tmp_path):
    from pypdf import PdfReader

    path = nihon_kohden(tmp_path, CAP, DATA)
    path.with_suffix(".21E").unlink()
    assert run(["report", str(path), "-o", str(tmp_path / "a.pdf")]) == 0
    assert "MAY BE SWAPPED" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()


@pytest.mark.parametrize(
    ("labels", "kind"),
    [
        ([label.upper() for label in CAP], "scalp"),
        ([f"{shaft}{n}" for shaft in ("LA", "X", "Z", "NA") for n in range(1, 5)], "intracranial"),
    ],
)
def test_the_letters_in_a_label_decide_neither_its_type_nor_its_scale(tmp_path, labels, kind):
    recording = open_recording(nihon_kohden(tmp_path, labels, DATA[: len(labels)]))
    assert {channel.type for channel in recording.channels} == {kind}
    np.testing.assert_allclose(whole(recording), DATA[: len(labels)], atol=0.1)


@pytest.mark.parametrize(("time", "warnings"), [(4, 0), (None, 1)])
def test_blocks_without_a_gap_are_read_across(tmp_path, time, warnings):
    blocks = [(0, 0), (800, time), (1000, time and 5)]
    recording = open_recording(nihon_kohden(tmp_path, CAP, DATA, blocks=blocks))
    assert (recording.duration, len(recording.warnings)) == (8, warnings)
    np.testing.assert_allclose(whole(recording), DATA, atol=0.1)


def test_a_note_at_the_end_of_a_pause_stays_after_it(tmp_path):
    blocks, notes = [(0, 0), (500, 60)], [(2, "before", 2), (2, "REC START", 60)]
    recording = open_recording(nihon_kohden(tmp_path, CAP, DATA, blocks=blocks, notes=notes))
    assert [note.onset for note in recording.annotations] == [2, 60]


@pytest.mark.parametrize("suffix", [".LOG", ".PNT"])
@pytest.mark.parametrize("content", [None, b"", b"\xff" * 300])
def test_it_opens_without_its_notes_or_its_patient(tmp_path, suffix, content):
    lost = nihon_kohden(tmp_path, CAP, DATA, notes=[(1, "spike")]).with_suffix(suffix)
    lost.unlink() if content is None else lost.write_bytes(content)
    recording = open_recording(tmp_path / "a.EEG")
    assert recording.start == START
    assert len(recording.warnings) == 1 - len(recording.annotations) == (suffix == ".LOG")


def eeg_1200(folder, *, with_pointers):
    path = nihon_kohden(folder, CAP[:1], DATA[:1, :200], model="1200A")
    stored = bytearray(path.read_bytes())
    first = len(stored)
    struct.pack_into("<I", stored, 0x3EE, first * with_pointers)
    stored += struct.pack("<18xI20xI", first + 22, first + 46)
    stored += struct.pack("<68xH2x" + "H8x" * 19, 19, *range(300, 319))
    path.write_bytes(stored + nihon_kohden_frames(DATA))
    names = "".join(f"{300 + n:04}={label}\n" for n, label in enumerate(CAP))
    path.with_suffix(".21E").write_text(f"[ELECTRODE]\n{names}")
    return path


def test_an_eeg_1200_is_read_whole_from_its_extended_block(tmp_path):
    recording = open_recording(eeg_1200(tmp_path, with_pointers=True))
    assert [channel.name for channel in recording.channels] == CAP
    np.testing.assert_allclose(whole(recording), DATA, atol=0.1)


def test_an_eeg_1200_is_never_opened_as_its_stub(tmp_path):
    with pytest.raises(IedViewerError, match=r"EEG-1200A.*EDF\+"):
        open_recording(eeg_1200(tmp_path, with_pointers=False))


def test_a_real_file_matches_the_makers_own_edf_export(shared_data):
    ours = open_recording(shared_data / "vendor/nihon-kohden/real-without-21e/MB0400FU.EEG")
    theirs = open_recording(shared_data / "edf/nihon-kohden.EDF")
    a, b = (r.read_span(r.channels[:22], r.spans[0], 0, 5800) for r in (ours, theirs))
    np.testing.assert_allclose(a, b, atol=0.1)
    assert (ours.start, ours.annotations[1]) == (theirs.start, theirs.annotations[1])
