from pathlib import Path

import pytest
from PySide6.QtWidgets import QLabel, QListWidget

from ied_viewer import IedViewerError
from ied_viewer.gui.disclosure import without_file_names
from ied_viewer.settings import Settings
from tests.edf_files import noise, signal, stamps, write_edf

IDENTITY = "MRN4711 F 03-OCT-1971 Greta_Okafor"
SECRETS = ("Okafor", "Greta", "MRN4711", "1971")


@pytest.fixture
def named_file(scalp_file):
    content = bytearray(scalp_file.read_bytes())
    content[8:88] = IDENTITY.ljust(80).encode()
    path = scalp_file.with_name("Okafor.edf")
    path.write_bytes(content)
    scalp_file.with_suffix(".csv").rename(path.with_suffix(".csv"))
    return path


def file_with_notes(folder, texts):
    lists = stamps(range(10))
    lists[0] += b"".join(f"+{at}\x14{text}\x14\0".encode() for at, text in enumerate(texts, 1))
    return write_edf(folder / "a.edf", [signal("Fp1", noise(2560))], 10, annotations=[lists])


def words_on_screen(user):
    labels = [label.text() for label in user.window.findChildren(QLabel) if label.isVisible()]
    lists = [view for view in user.window.findChildren(QListWidget) if view.isVisible()]
    items = [view.item(line).text() for view in lists for line in range(view.count())]
    return " ".join([user.window.windowTitle(), *labels, *items])


def test_one_switch_hides_the_patient_everywhere_and_is_remembered(user, named_file):
    user.open(named_file)
    assert "Greta Okafor, ID MRN4711, female, born 1971-10-03, aged" in words_on_screen(user)
    user.session.announced.emit(f"Exported 3 marks to {user.session.suggest('-marks.csv')}")
    user.press("Ctrl+Shift+H")
    user.menu("Details")
    assert "Exported 3 marks" in (shown := words_on_screen(user))
    assert not [secret for secret in SECRETS if secret in shown]
    user.dialog().close()
    (log := named_file.with_name("log.csv")).write_text("onset,label\n1,seizure\n5,Greta coughs")
    user.workspace.files.import_marks(log)
    user.wait()
    assert "'X coughs'" in words_on_screen(user)
    user.press("Ctrl+W")
    assert "Okafor" not in words_on_screen(user)
    assert Settings.load().hide_patient


def test_the_identity_reaches_no_model_review_or_log(user, named_file, home, tmp_path):
    from ied_viewer.gui.messages import show_error

    user.open_with_marks(named_file)
    user.press("Ctrl+A", "A")
    user.workspace.detection.run("scfa")
    user.wait()
    user.choose(model := tmp_path / "saved.iedmodel")
    user.menu("Save the model")
    show_error(ValueError(user.window.patient.text()), user.window)
    user.message()
    stored = repr(user.session.model.parameters).encode() + model.read_bytes()
    stored += (home / "errors.log").read_bytes()
    assert not [secret for secret in SECRETS[:3] if secret.encode() in stored]
    assert b"MRN4711" not in user.session.review.path.read_bytes()


def test_a_blind_pass_keeps_nothing_said_to_or_learnt_from_the_last_reviewer(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Ctrl+A", "A")
    user.workspace.detection.run("scfa")
    with pytest.raises(IedViewerError, match="still going on"):
        user.workspace.review.view_as("second", blind=True)
    user.wait()
    assert "learnt from" in words_on_screen(user)
    user.workspace.review.view_as("second", blind=True)
    assert "learnt from" not in words_on_screen(user)
    assert ", 0 accepted" in words_on_screen(user)
    assert user.session.model is None


def test_a_blind_pass_hides_the_notes_that_give_a_verdict(user, tmp_path):
    texts = ["eyes closed", "IED [rejected] T3", "XLSpike", "sharp wave?", "artefact"]
    user.open(file_with_notes(tmp_path, texts))
    assert len(user.session.disclosure.notes) == 5
    user.workspace.review.view_as("second", blind=True)
    assert [note.text for note in user.session.disclosure.notes] == ["eyes closed"]


def test_a_research_detector_does_not_reach_the_next_patient(user, scalp_file, depth_file):
    user.open(scalp_file)
    user.workspace.toolbar.detector.textActivated.emit("scfa")
    assert user.workspace.detection.detector == "scfa"
    user.open(depth_file)
    assert user.workspace.toolbar.detector.currentText() == "auto"
    assert "scfa was chosen for the last" in user.workspace.status.message.text()
    user.open(scalp_file)
    assert "scfa" not in user.workspace.status.message.text()


def test_hidden_notes_keep_only_harmless_words_though_the_header_names_nobody(user, tmp_path):
    user.open(file_with_notes(tmp_path, ["Mr Oz awake", "DOB 3 May 71", "no spikes"]))
    user.press("Ctrl+Shift+H")
    assert [n.text for n in user.session.disclosure.notes] == ["X X awake", "X X X X", "no spikes"]
    user.press("Ctrl+Shift+H")
    assert user.session.disclosure.notes[0].text == "Mr Oz awake"


def test_messages_and_suggested_names_do_not_name_a_hidden_patient(user, named_file):
    user.open(named_file)
    user.press("Ctrl+Shift+H")
    assert user.session.suggest("-0s.png").name == "recording-0s.png"
    said = user.session.disclosure.message("Saved /talks/greta_1.png. Left out: 'Mrs Okafor' ×1")
    assert said == "Saved /talks/X_1.png. Left out: 'Mrs X' ×1"


def test_folders_are_hidden_and_plain_words_are_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "open").mkdir()
    text = f"Cannot open {folder}, {Path('open/Jo Li.edf')} or Jo Li-marks.csv"
    expected = f"Cannot open …, {Path('…/….edf')} or …-marks.csv"
    assert without_file_names(text, [Path("open/Jo Li.edf")]) == expected


def test_a_blind_reviewer_inherits_no_selection_or_jumps(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("End", "Space", "A", "Ctrl+A")
    user.workspace.review.view_as("second", blind=True)
    assert not user.session.marks.selection and not user.session.viewport.retrace(-1)


def test_boxes_and_dialogs_do_not_name_a_hidden_patient(user, named_file):
    user.open(named_file)
    user.press("Ctrl+Shift+H", "Ctrl+E")
    assert user.dialog().choice().anonymous
    user.dialog().reject()
    (broken := named_file.with_name("Jo Li 1950.edf")).write_bytes(named_file.read_bytes()[:300])
    user.open(broken)
    assert "header of ….edf is damaged" in user.message()


def test_a_blind_pass_is_not_told_how_many_marks_the_file_holds(user, tmp_path):
    user.open(file_with_notes(tmp_path, ["IED [accepted] T3"]))
    assert "1 exported" in words_on_screen(user)
    user.workspace.review.view_as("second", blind=True)
    assert "1 exported" not in words_on_screen(user)
