"""Speed and memory beside the peers, on Linux. Run it on an idle machine, with Xvfb installed.

usage: python benchmarks/speed/run.py [window] [detectors] [export] [--tool make_long_edf.py]

The test files (2 GB) and the peers' environments are made once, in --work.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from bench import FILES, HERE, ROOT, Bench, report
from window import window

XVFB = ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24 -dpi 96"]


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
