from pathlib import Path

import pytest

from ied_viewer.errors import IedViewerError
from ied_viewer.files import atomic_write, cannot_read


def windows_error(code):
    error = PermissionError(13, "Access is denied")
    error.winerror = code
    return error


def hold(monkeypatch, errors):
    replace = Path.replace

    def held(path, target):
        if errors:
            raise errors.pop()
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr("time.sleep", lambda _: None)


@pytest.mark.parametrize("code", [5, 32])
def test_a_file_that_excel_holds_is_named_and_kept(tmp_path, monkeypatch, code):
    (path := tmp_path / "marks.csv").write_text("earlier")
    hold(monkeypatch, [windows_error(code)] * 99)
    with pytest.raises(IedViewerError, match="open in another program"), atomic_write(path) as new:
        new.write_text("later")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
    assert "open in another program" in cannot_read(path, windows_error(code))


def test_a_file_that_is_held_for_a_moment_is_written(tmp_path, monkeypatch):
    hold(monkeypatch, [windows_error(32)])
    with atomic_write(tmp_path / "marks.csv") as new:
        new.write_text("later")
    assert (tmp_path / "marks.csv").read_text() == "later"
