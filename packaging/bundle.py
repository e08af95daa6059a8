"""Build the bundle for this system into dist/. Run it as `python3 packaging/run.py bundle`."""

import platform
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

import PyInstaller.__main__

HERE = Path(__file__).resolve().parent
DIST = HERE.parent / "dist"


def main() -> None:
    places = ["--distpath", str(DIST), "--workpath", str(HERE.parent / "build" / "bundle")]
    PyInstaller.__main__.run(
        [str(HERE / "ied-viewer.spec"), "--noconfirm", "--log-level=WARN", *places]
    )
    if sys.platform == "linux":
        shutil.copytree(HERE / "linux", DIST / "ied-viewer", dirs_exist_ok=True)
        name = f"ied-viewer-{version('ied-viewer')}-linux-{platform.machine()}"
        print(shutil.make_archive(str(DIST / name), "gztar", DIST, "ied-viewer"))


if __name__ == "__main__":
    main()
