from pathlib import Path

import pytest

from ied_viewer.case import open_case
from ied_viewer.errors import IedViewerError
from ied_viewer.settings import Settings
from tests.edf_files import noise, signal, write_edf

GOOD = '{"version": 1, "montages": {"Müller": [["F7", "T3"]]}}'


def refuse(monkeypatch, method, matching):
    original = getattr(Path, method)

    def refusing(path, *arguments):
        if path.match(matching):
            raise PermissionError(13, "Permission denied")
        return original(path, *arguments)

    monkeypatch.setattr(Path, method, refusing)


def test_settings_that_cannot_be_read_are_left_untouched(home, monkeypatch):
    (home / "settings.json").write_text(GOOD, "utf-8")
    with monkeypatch.context() as patch:
        refuse(patch, "read_bytes", "settings.json")
        Settings.load().add_recent(Path("a.edf"))
        with pytest.raises(IedViewerError, match="left untouched"):
            Settings.load().update(theme="dark")
        assert "Permission denied" in Settings.problem()
    assert (home / "settings.json").read_text("utf-8") == GOOD


def test_each_damaged_file_is_kept_once(home):
    damaged = [GOOD[:-1].encode(), GOOD.encode("cp1252"), b"[]", b'{"montages": [["F7", "T3"]]}']
    for content in damaged:
        (home / "settings.json").write_bytes(content)
        assert "is damaged" in Settings.problem()
        Settings.load().update(theme="dark")
        assert (Settings.problem(), Settings.load().theme) == ("", "dark")
    assert sorted(path.read_bytes() for path in home.glob("*.damaged")) == sorted(damaged)


def test_a_damaged_file_stays_if_no_copy_can_be_made(home, monkeypatch):
    (home / "settings.json").write_text(GOOD[:-1], "utf-8")
    refuse(monkeypatch, "touch", "*.part")
    with pytest.raises(IedViewerError, match=r"damaged.*left untouched"):
        Settings.load().update(theme="dark")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_notepads_encodings_are_read(home, encoding):
    (home / "settings.json").write_text(GOOD, encoding)
    assert list(Settings.load().montages) == ["Müller"]


def test_commands_tell_of_damaged_settings(home, tmp_path):
    (home / "settings.json").write_text("{")
    with open_case(write_edf(tmp_path / "a.edf", [signal("F7", noise(100))], 1)) as case:
        assert "settings.damaged" in case.messages[0]
