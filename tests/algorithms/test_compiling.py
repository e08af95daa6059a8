import importlib
import sys
from pathlib import Path

import numba
import pytest

import ied_viewer
from ied_viewer.algorithms.compiling import kernel


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Makes the kernel anew, as another process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "doubling.py").write_text("def double(x):\n    return 2 * x\n")
    yield lambda: kernel(importlib.import_module("doubling").double)
    del sys.modules["doubling"]


def cache_files(folder):
    return {path: path.stat().st_ino for path in folder.rglob("*.nb[ic]")}


def zero_the_middle(stored):
    third = len(stored) // 3
    return stored[:third] + bytes(third) + stored[2 * third :]


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("damage", [lambda stored: stored[:20], zero_the_middle])
def test_a_damaged_cache_is_made_again_and_then_used(tmp_path, fresh, suffix, damage):
    assert fresh()(2) == 4
    (file,) = tmp_path.rglob(f"*{suffix}")
    file.write_bytes(damaged := damage(file.read_bytes()))
    assert fresh()(3) == 6
    assert file.read_bytes() != damaged
    repaired = cache_files(tmp_path)
    assert fresh()(4) == 8
    assert cache_files(tmp_path) == repaired


@pytest.mark.parametrize("failing", ["tempfile.TemporaryFile", "os.replace"])
def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path, fresh, monkeypatch, failing):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(failing, refuse)
    assert fresh()(2) == 4
    assert not cache_files(tmp_path)


def test_every_cached_kernel_is_guarded():
    sources = Path(ied_viewer.__file__).parent.rglob("*.py")
    assert [p.name for p in sources if "cache=True" in p.read_text("utf-8")] == ["compiling.py"]
