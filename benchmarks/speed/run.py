"""Speed and memory beside the peers, on Linux. Run it on an idle machine, with Xvfb installed.

usage: python benchmarks/speed/run.py [window] [detectors] [export] [--tool make_long_edf.py]

The test files (2 GB) and the peers' environments are made once, in --work.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FILES = {"day": (24, 21, 256), "tenth": (2.4, 21, 256), "dense": (1, 128, 1024)}
PEERS = {"window": ["mne-qt-browser", "PySide6-Essentials"], "detectors": ["epycom", "edfio"]}
XVFB = ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24 -dpi 96"]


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

    def measure(self, *command):
        """Seconds, peak megabytes, and whatever the process prints as JSON."""
        with tempfile.TemporaryDirectory() as home:
            began = time.time()
            process = subprocess.Popen(
                list(map(str, command)), stdout=subprocess.PIPE, text=True,
                env=os.environ | {"IED_VIEWER_HOME": home, "_MNE_FAKE_HOME_DIR": home},
            )  # fmt: skip
            last = process.stdout.read().splitlines()[-1:]
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"Failed: {command}")
        figures = json.loads(last[0]) if last[0].startswith("{") else {}
        figures["launch"] = figures.get("first_page_at", began) - began
        return {"seconds": time.time() - began, "mb": usage.ru_maxrss / 1024} | figures

    def ours(self, script, *words):
        return self.measure(sys.executable, HERE / script, *words)

    def command(self, *words):
        return self.measure(sys.executable, "-m", "ied_viewer", *words)


def report(work, figures, met=None):
    print(f"| {work} | {figures} | { {True: 'met', False: 'MISSED', None: ''}[met] } |", flush=True)


def window(bench):
    peer = bench.peer("window"), HERE / "peer_window.py"
    for name, marks, bar in (("day", 5000, 10), ("dense", 0, 3)):
        bench.ours("our_files.py", "review", path := bench.file(name), marks)
        ours = bench.ours("our_window.py", path, "pages")
        theirs = bench.measure(*peer, path, "pages", marks)
        for key, how in (("page", "after a pause"), ("page_held", "key held")):
            ratio = theirs[key] / ours[key]
            figures = f"{ours[key]:.1f} ms, peer {theirs[key]:.0f} ms: {ratio:.1f}×"
            report(f"Page turn, {name}, {how}", figures, ratio >= bar)
    day = bench.file("day")
    ours, theirs = (
        bench.ours("our_window.py", day, "launch"),
        bench.measure(*peer, day, "launch", 5000),
    )
    ratio = theirs["launch"] / ours["launch"]
    both = [f"{each['launch']:.1f} s, {each['mb']:.0f} MB" for each in (ours, theirs)]
    report("Launch", f"{both[0]}; peer {both[1]}: {ratio:.1f}×", ratio >= 8 and ours["mb"] < 400)
    bench.ours("our_files.py", "review", day, 50_000)
    ours = bench.ours("our_window.py", day, "marks")
    for suffix in ("", "_detecting"):
        page, skip, decide = (ours[key + suffix] for key in ("page", "next", "decide"))
        figures = f"Space {skip:.1f} ms, A {decide:.1f} ms, page turn {page:.1f} ms"
        report(f"Next mark{suffix.replace('_', ', ')}", figures, max(skip, decide) <= 2 * page)


def detectors(bench):
    day, tenth, dense = map(bench.file, FILES)
    out = bench.work / "marks.csv"
    hourly = bench.measure(bench.peer("detectors"), HERE / "peer_detectors.py", tenth)
    report(
        "Peers, for each hour",
        "Barkmeier {barkmeier:.1f} s ({barkmeier_whole:.1f} s whole), Janca {janca:.1f} s".format(
            **hourly
        ),
    )
    report(
        "Reading and filtering the day",
        f"{bench.ours('our_files.py', 'read', day)['seconds']:.1f} s",
    )
    bench.command("detect", tenth, "--detector", "nnmf", "-o", out)
    bench.ours("our_files.py", "accept", tenth, out)
    for name, bar in {"auto": 2.5, "nnmf": 2.5, "lpp-svm": 2.5, "scfa": 1, "tca-sca": 1}.items():
        words = ["--detector", name, "-o", out]
        if name not in ("auto", "nnmf"):
            bench.command("train", tenth, "--detector", name, "-o", model := bench.work / "model")
            words += ["--model", model]
        bench.command("detect", tenth, *words)  # compiles the kernels, as a user's first run does
        short, long = bench.command("detect", tenth, *words), bench.command("detect", day, *words)
        ratio, growth = (
            24 * hourly["barkmeier"] / long["seconds"],
            {k: long[k] / short[k] for k in ("seconds", "mb")},
        )
        figures = f"{long['seconds']:.1f} s, {ratio:.1f}× Barkmeier, {long['mb']:.0f} MB"
        report(f"{name}, the day", figures, ratio >= bar and long["mb"] < 1000)
        figures = f"time {growth['seconds']:.1f}×, memory {growth['mb']:.2f}×"
        report(
            f"{name}, ten times the length",
            figures,
            growth["seconds"] <= 11 and growth["mb"] <= 1.3,
        )
    reading = bench.ours("our_files.py", "read", dense)["seconds"]
    for name, most in (("auto", 600), ("nnmf", 1000)):
        found = bench.command("detect", dense, "--detector", name, "-o", out)
        figures = f"{found['seconds']:.1f} s, {found['mb']:.0f} MB; reading {reading:.1f} s"
        report(f"{name}, dense", figures, found["seconds"] <= 4 * reading and found["mb"] < most)


def export(bench):
    times = bench.ours("our_files.py", "export", bench.file("day"))
    figures = "{export:.2f} s; copy {copy:.2f} s, or {cached_copy:.2f} s unflushed".format(**times)
    report("EDF+ export of the day", figures, times["export"] <= 3 * times["copy"])


def main():
    parts = {"window": window, "detectors": detectors, "export": export}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--tool", type=Path, default=ROOT.parent / "shared/tools/make_long_edf.py")
    parser.add_argument("--work", type=Path, default=ROOT / "build/speed")
    arguments = parser.parse_args()
    if "window" in arguments.parts and "UNDER_XVFB" not in os.environ:
        environment = os.environ | {"UNDER_XVFB": "1", "QT_QPA_PLATFORM": "xcb"}
        sys.exit(subprocess.call([*XVFB, sys.executable, *sys.argv], env=environment))
    for part in arguments.parts:
        parts[part](Bench(arguments.work.absolute(), arguments.tool))


if __name__ == "__main__":
    main()
