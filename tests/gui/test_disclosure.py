import pytest
from PySide6.QtWidgets import QLabel, QListWidget

from ied_viewer import IedViewerError
from ied_viewer.settings import Settings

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
    from tests.edf_files import noise, signal, stamps, write_edf

    texts = ["eyes closed", "IED [rejected] T3", "XLSpike", "sharp wave?", "artefact"]
    lists = stamps(range(10))
    lists[0] += b"".join(f"+{at}\x14{text}\x14\0".encode() for at, text in enumerate(texts, 1))
    user.open(write_edf(tmp_path / "a.edf", [signal("Fp1", noise(2560))], 10, annotations=[lists]))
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
