"""The window beside mne-qt-browser, and beside the last release."""

import statistics
import tempfile
from functools import partial

from bench import HERE, report

ROUNDS = 3
KEYS = {"page": "after a pause", "page_held": "key held"}
# Up to this much over the release's time counts as no slower: rounds differ by more.
NOISE = 1.1


def window(bench):
    peer = partial(bench.measure, bench.peer("window"), HERE / "peer_window.py")
    dense_pages(bench, peer)
    day_pages(bench, peer)
    first_marks(bench)
    many_marks(bench)


def in_turns(**runs):
    """The median of each figure. The runs take turns, since a machine's speed drifts."""
    rounds = [{name: run() for name, run in runs.items()} for _ in range(ROUNDS)]
    return [
        {key: statistics.median(each[name][key] for each in rounds) for key in rounds[0][name]}
        for name in runs
    ]


def dense_pages(bench, peer):
    bench.ours("our_files.py", "review", dense := bench.file("dense"), 0)
    ours, theirs = in_turns(
        ours=partial(bench.ours, "our_window.py", dense, "pages"),
        theirs=partial(peer, dense, "pages", 0),
    )
    for key, bar in (("page", 8), ("page_held", 5)):
        ratio = theirs[key] / ours[key]
        figures = f"{ours[key]:.1f} ms, peer {theirs[key]:.0f} ms: {ratio:.1f}×"
        report(f"Page turn, dense, {KEYS[key]}", f"{figures}; {ours['mb']:.0f} MB", ratio >= bar)


def day_pages(bench, peer):
    day, release = bench.file("day"), {"PYTHONPATH": bench.release()}

    def pages(**options):
        bench.ours("our_files.py", "review", day, 5000, **release)  # both can read its format
        return bench.ours("our_window.py", day, "pages", **options)

    with tempfile.TemporaryDirectory() as settings:
        bench.ours("our_files.py", "forget", day)
        bench.ours("our_window.py", day, "launch", **release)  # compiles its bytecode
        bench.ours("our_window.py", day, "open_trend", IED_VIEWER_HOME=settings)
        before, shut, trend = in_turns(
            before=partial(pages, **release), shut=pages, trend=partial(pages, settings=settings)
        )
    theirs = peer(day, "pages", 5000)
    computed = {key: trend[f"{key}_later"] for key in (*KEYS, "page_slow")}
    for state, ours in (("", shut), (", Trend computing", trend), (", Trend shown", computed)):
        for key, how in KEYS.items():
            ratio = theirs[key] / ours[key]
            figures = f"{ours[key]:.1f} ms, release {before[key]:.1f} ms, "
            figures += f"peer {theirs[key]:.0f} ms: {ratio:.1f}×"
            met = ratio >= 10 and ours[key] <= NOISE * before[key]
            report(f"Page turn, day{state}, {how}", figures, met)
        # Long enough for work in the background to resume between the presses.
        now, then = ours["page_slow"], before["page_slow"]
        figures = f"{now:.1f} ms, release {then:.1f} ms"
        report(f"Page turn, day{state}, 0.4 s apart", figures, now <= NOISE * then)
    report("Memory once the Trend is shown", f"{trend['mb']:.0f} MB")
    for state, ours in (("", shut), (", Trend open", trend)):
        ratio = theirs["launch"] / ours["launch"]
        each = [
            f"{run['launch']:.2f} s, {run['launch_mb']:.0f} MB" for run in (ours, before, theirs)
        ]
        met = ratio >= 8 and ours["launch_mb"] < 400 and ours["launch"] <= NOISE * before["launch"]
        report(f"Launch{state}", "{}; release {}; peer {}: ".format(*each) + f"{ratio:.1f}×", met)


def first_marks(bench):
    def first_mark(name, **variables):
        bench.ours("our_files.py", "forget", path := bench.file(name))
        return bench.ours("our_window.py", path, "first_mark", **variables)

    def uncompiled():
        with tempfile.TemporaryDirectory() as cache:
            return first_mark("day", NUMBA_CACHE_DIR=cache)

    first_mark("day")  # fills Numba's cache
    day, dense, cold = in_turns(
        day=partial(first_mark, "day"), dense=partial(first_mark, "dense"), cold=uncompiled
    )
    for work, ours, met in (
        ("day", day, day["decided"] <= 3),
        ("dense", dense, None),
        ("day, with Numba's cache empty", cold, None),
    ):
        figures = "listed after {listed:.2f} s, accepted and saved after {decided:.2f} s"
        report(f"First mark, {work}", figures.format(**ours), met)


def many_marks(bench):
    bench.ours("our_files.py", "review", day := bench.file("day"), 50_000)
    ours = bench.ours("our_window.py", day, "marks")
    for suffix in ("", "_detecting"):
        page, skip, decide = (ours[key + suffix] for key in ("page", "next", "decide"))
        figures = f"Space {skip:.1f} ms, A {decide:.1f} ms, page turn {page:.1f} ms"
        report(f"Next mark{suffix.replace('_', ', ')}", figures, max(skip, decide) <= 2 * page)
    report("Longest stall while marks arrive", f"{ours['stall']:.0f} ms")
