import os
import subprocess
import sys

import pytest

# A process of its own, as forking the test runner with Qt's threads in it is unsafe.
REVIEWER = """
import os, random, signal, sys, time
from pathlib import Path
from ied_viewer.review import Mark
from ied_viewer.review.review import Review

path, chance, acknowledged, torn = Path(sys.argv[1]), random.Random(0), set(), 0
for attempt in range(200):
    reading, writing = os.pipe()
    if not (child := os.fork()):
        with Review(path, "signal") as review:
            os.write(writing, b"ready\\n")
            for step in range(1000):
                key = review.add(Mark(1000.0 * attempt + step))
                review.decide([key], key % 9 + 1)
                os.write(writing, b"%d\\n" % key)
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as shown:
        assert shown.readline() == "ready\\n"
        time.sleep(chance.uniform(0, 0.03))
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        acknowledged |= set(map(int, shown))
    torn += Path(f"{path}-journal").exists()
    with Review(path, "signal") as review:
        assert all(review.marks[key].score == key % 9 + 1 for key in acknowledged)
        assert review.store.connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
print(len(acknowledged), torn)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")
def test_200_kills_lose_no_decision_that_was_shown(tmp_path):
    command = [sys.executable, "-c", REVIEWER, tmp_path / "a.iedreview"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    decisions, killed_while_writing = map(int, result.stdout.split())
    assert decisions > 0
    assert killed_while_writing > 0
