"""The test files, the peers, and measuring one process."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FILES = {"day": (24, 21, 256), "tenth": (2.4, 21, 256), "dense": (1, 128, 1024)}
PEERS = {"window": ["mne-qt-browser", "PySide6-Essentials"], "detectors": ["epycom", "edfio"]}
RELEASE = "fb6319c"


class Bench:
    def __init__(self, work, tool):
        self.work, self.tool = work, tool
        work.mkdir(parents=True, exist_ok=True)

    def file(self, name):
        if not (path := self.work / f"{name}.edf").exists():
            subprocess.check_call([sys.executable, self.tool, path, *map(str, FILES[name])])
        return path

    def peer(self, name):
        """Each has an environment of its own: epycom needs NumPy 1."""
        folder = self.work / f"peer-{name}"
        if not (done := folder / "installed").exists():
            subprocess.check_call([sys.executable, "-m", "venv", folder])
            subprocess.check_call([folder / "bin/pip", "install", "--quiet", *PEERS[name]])
            done.touch()
        return folder / "bin/python"

    def release(self):
        """The source of the last release, to put on the path."""
        if not (folder := self.work / RELEASE).exists():
            archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE])
            folder.mkdir()
            subprocess.run(["tar", "-xC", folder], input=archive, check=True)
        return str(folder)

    def measure(self, *command, settings=None, **variables):
        """Seconds, peak megabytes, and whatever the process prints as JSON.

        It starts with a new home folder, or with a copy of the one in `settings`.
        """
        with tempfile.TemporaryDirectory() as home:
            if settings:
                shutil.copytree(settings, home, dirs_exist_ok=True)
            began = time.time()
            process = subprocess.Popen(
                list(map(str, command)), stdout=subprocess.PIPE, text=True,
                env=os.environ | {"IED_VIEWER_HOME": home, "_MNE_FAKE_HOME_DIR": home} | variables,
            )  # fmt: skip
            last = process.stdout.read().splitlines()[-1:]
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"Failed: {command}")
        figures = json.loads(last[0]) if last[0].startswith("{") else {}
        figures["launch"] = figures.get("first_page_at", began) - began
        return {"seconds": time.time() - began, "mb": usage.ru_maxrss / 1024} | figures

    def ours(self, script, *words, **options):
        return self.measure(sys.executable, HERE / script, *words, **options)

    def command(self, *words):
        return self.measure(sys.executable, "-m", "ied_viewer", *words)


def report(work, figures, met=None):
    print(f"| {work} | {figures} | { {True: 'met', False: 'MISSED', None: ''}[met] } |", flush=True)
