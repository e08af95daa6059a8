from PySide6.QtWidgets import QInputDialog, QMessageBox

from ied_viewer.gui.dialogs.channels import ChannelsDialog
from ied_viewer.recording.setups import setup_path
from tests.edf_files import CAP, noise, signal, write_edf
from tests.format_files import nihon_kohden, persyst, waves


def numbered_file(path, seed=0):
    return write_edf(path, [signal(f"Ch{n}", noise(2560, seed + n)) for n in range(1, 33)], 10)


def answer(user, text, *, reuse=False):
    box = user.dialog(QMessageBox)
    assert "scalp or intracranial" in box.text()
    box.checkBox().setChecked(reuse)
    next(choice for choice in box.buttons() if choice.text() == text).click()


def is_asking(user):
    return any(box.isVisible() for box in user.window.findChildren(QMessageBox))


def test_a_guess_is_asked_about_once(user, tmp_path):
    user.open(path := numbered_file(tmp_path / "a.edf"))
    answer(user, "Not now")
    assert "guess" in user.workspace.banner.label.text()
    user.open(path)
    answer(user, "Intracranial")
    assert not user.workspace.banner.isVisible()
    user.open(path)
    assert not is_asking(user)
    assert "Bipolar contacts" in user.session.viewport.montages
    user.open(numbered_file(tmp_path / "b.edf", 100))
    answer(user, "Scalp", reuse=True)
    user.open(numbered_file(tmp_path / "c.edf", 200))
    assert not is_asking(user)


def test_a_cap_is_picked_and_reused(user, tmp_path):
    user.open(numbered_file(tmp_path / "a.edf"))
    answer(user, "Not now")
    user.menu("Channels")
    dialog = user.dialog(ChannelsDialog)
    dialog.pickers["Cap"].setCurrentText("10-5")
    assert "Choose another cap" in user.message()
    dialog.pickers["Cap"].setCurrentText("egi-32")
    dialog.reuse.setChecked(True)
    dialog.accept()
    assert user.session.viewport.montages["Longitudinal"][0][0].name == "Ch1-Ch11"
    user.open(numbered_file(tmp_path / "b.edf", 100))
    assert "Longitudinal" in user.session.viewport.montages
    assert not is_asking(user)


def test_guessed_sides_are_announced_in_a_box_and_stay_in_the_banner(user, tmp_path):
    nihon_kohden(tmp_path, CAP, waves(19)).with_suffix(".21E").unlink()
    user.open(tmp_path / "a.EEG")
    assert "MAY BE SWAPPED" in user.message()
    assert user.workspace.banner.label.text().count("MAY BE SWAPPED") == 1


def test_the_review_remembers_a_chosen_code_page(user, tmp_path):
    user.open(path := persyst(tmp_path, CAP, waves(19), notes=[(1, "극파")], codec="cp949"))
    user.menu("Text encoding")
    dialog = user.dialog(QInputDialog)
    dialog.setTextValue("Korean (cp949)")
    dialog.accept()
    assert user.session.recording.annotations[0].text == "극파"
    user.open(path)
    assert user.session.recording.annotations[0].text == "극파"


def test_edits_are_kept_though_the_set_up_cannot_be_saved(user, tmp_path):
    user.open(numbered_file(tmp_path / "a.edf"))
    setup_path(user.session.case.original).mkdir(parents=True)
    answer(user, "Intracranial", reuse=True)
    assert user.message()
    assert user.session.recording.channels[0].type == "intracranial"
    user.menu("Channels")
    dialog = user.dialog(ChannelsDialog)
    dialog.pickers["Quality"].setCurrentText("bad")
    dialog.accept()
    assert user.message()
    assert user.session.recording.channels[0].bad
