import csv
import os
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import dataclass

import pytest

from ied_viewer.cli.app import run
from ied_viewer.cohort.inputs import find_recordings, result_names
from ied_viewer.cohort.job import Job, attempt
from ied_viewer.cohort.runners import run_locally
from ied_viewer.detectors.request import Request
from ied_viewer.errors import IedViewerError
from tests.edf_files import CAP, signal, write_edf


@pytest.fixture
def tree(tmp_path, simulated_files):
    root = tmp_path / "study"
    for folder in ("sub-01/ieeg", "sub-02/ieeg", "derivatives"):
        (root / folder).mkdir(parents=True)
        shutil.copy(simulated_files / "intracranial.edf", root / folder / "night.edf")
    (root / "dataset_description.json").write_text("{}")
    return root


def states(folder):
    with (folder / "summary.tsv").open(encoding="utf-8") as table:
        return [row["state"] for row in csv.DictReader(table, dialect="excel-tab")]


def test_a_bad_file_stops_nothing_and_a_rerun_skips_what_is_finished(tree, capsys):
    (tree / "broken.edf").write_text("no")
    out = tree.parent / "out"
    words = ["detect", str(tree), "-o", str(out)]
    assert run([*words, "--jobs", "2"]) == 1
    assert "broken.edf is not an EEG recording" in capsys.readouterr().err
    assert states(out) == ["failed", "done", "done"]
    assert sorted(p.name for p in out.glob("*.csv")) == [
        "sub-01_ieeg_night.csv",
        "sub-02_ieeg_night.csv",
    ]
    (out / "sub-02_ieeg_night.csv").unlink()
    run(words)
    assert states(out) == ["failed", "skipped", "done"]
    run([*words, "--threshold", "0.9"])
    assert states(out) == ["failed", "done", "done"]


def test_a_rerun_into_reviews_skips_too(command, tree):
    assert command("detect", tree).count(" done ") == 2
    assert command("detect", tree).count(" skipped ") == 2


def test_result_names_never_collide(tmp_path):
    paths = [
        tmp_path / name
        for name in ("a/x.edf", "b/x.edf", "a/y.edf", "a/y.bdf", "a/z.edf", "a/w.edf", "a/W.edf")
    ]
    names = result_names(paths)
    assert names[:5] == ["a_x.csv", "b_x.csv", "y.edf.csv", "y.bdf.csv", "z.csv"]
    assert len({name.lower() for name in names}) == len(paths)


@dataclass(frozen=True)
class Fatal(Job):
    def __reduce__(self):
        return os._exit, (1,)


def test_a_process_that_dies_fails_its_own_file_alone(tmp_path):
    jobs = [kind(Request(), tmp_path / f"{n}.edf") for n, kind in enumerate((Job, Fatal, Job, Job))]
    outcomes = sorted(run_locally(jobs, 2), key=lambda outcome: outcome.recording)
    assert ["died" in outcome.messages[0] for outcome in outcomes] == [False, True, False, False]


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_a_dask_cluster_finishes_when_a_worker_is_killed(command, tree, tmp_path):
    distributed = pytest.importorskip("distributed")
    for number in range(4):
        shutil.copy(tree / "derivatives" / "night.edf", tree / f"more{number}.edf")
    contact = tmp_path / "scheduler.json"
    shared = [
        "--host",
        "127.0.0.1",
        "--scheduler-file",
        str(contact),
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]

    def start(program, *words):
        line = [sys.executable, "-m", f"distributed.cli.{program}", *shared, *words]
        return subprocess.Popen(line, stderr=subprocess.DEVNULL, cwd=tmp_path)

    scheduler = start("dask_scheduler", "--port", "0")
    workers = {
        name: start("dask_worker", "--no-nanny", "--nthreads", "1", "--name", name) for name in "ab"
    }
    try:
        with distributed.Client(scheduler_file=str(contact), timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            addresses = {w["name"]: at for at, w in client.scheduler_info()["workers"].items()}
            interrupted = []

            def kill_when_busy():
                for _ in range(3000):
                    if busy := client.processing().get(addresses["a"]):
                        workers["a"].kill()
                        interrupted.extend(busy)
                        return
                    time.sleep(0.02)

            (killer := threading.Thread(target=kill_when_busy)).start()
            command("detect", tree, "--scheduler", client.scheduler.address, "-o", tmp_path / "out")
            killer.join()
    finally:
        for process in (*workers.values(), scheduler):
            process.kill()
            process.wait()
    assert interrupted
    assert states(tmp_path / "out") == ["done"] * 6
    assert len({path.read_bytes() for path in (tmp_path / "out").glob("*.csv")}) == 1


@pytest.fixture
def flat_files(tmp_path, monkeypatch):
    """Recordings in which nothing is found, in the working folder."""
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "ward [3]").mkdir()
    for name in ("a.edf", "b.edf", ".hidden.edf"):
        write_edf(folder / name, [signal(label, [0] * 2000) for label in CAP], 10)
    return folder


def test_an_unreadable_subfolder_fails_and_the_rest_go_on(flat_files, monkeypatch, capsys):
    for name in ("closed", "lost+found"):
        (flat_files / name).mkdir()
    scandir = os.scandir

    def refusing(path):  # permissions do not stop an administrator
        if str(path).endswith(("closed", "lost+found")):
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    assert run(["detect", str(flat_files), "-o", "out"]) == 1
    assert "closed: It cannot be read: Permission denied" in capsys.readouterr().err
    assert states(flat_files.parent / "out") == ["done", "done", "failed"]
    with pytest.raises(IedViewerError, match="closed"):
        find_recordings([flat_files])


def test_a_worker_writes_the_review_where_the_user_is(command, flat_files, monkeypatch):
    def elsewhere(jobs, _):
        monkeypatch.chdir(flat_files)
        return map(attempt, jobs)

    monkeypatch.setattr("ied_viewer.cohort.runners.run_on_cluster", elsewhere)
    command("detect", flat_files / "a.edf", "--scheduler", "unused", "--review", "x.iedreview")
    assert list(flat_files.parent.rglob("*.iedreview")) == [flat_files.parent / "x.iedreview"]


@pytest.mark.parametrize("detector", ["auto", "nnmf"])
def test_finding_nothing_still_makes_the_review(command, flat_files, detector):
    named = (flat_files / "a.edf", "--review", "x.iedreview")
    assert command("detect", *named, "--detector", detector).startswith("0 marks")
    assert command("export", *named, "-o", "x.csv").startswith("Exported 0 marks")


def test_wildcards_need_no_shell(command, refusal, flat_files):
    command("detect", "ward [3]/*.edf", "-o", "out")
    assert sorted(p.name for p in flat_files.parent.glob("out/*.csv")) == ["a.csv", "b.csv"]
    assert "a.edf" in command("info", flat_files / "a.?df")
    assert "matches 2 files" in refusal("info", flat_files / "*.edf")
    assert "No file matches *.bdf" in refusal("detect", "*.bdf")


@pytest.mark.parametrize(
    "table",
    ["onset,status,note\n1,accepted,Dvořák\n", "onset,status\n?,accepted\n", "t,type\n1,N2"],
)
def test_detect_spares_a_persons_table_that_it_cannot_import(refusal, flat_files, table):
    (path := flat_files / "marks.csv").write_text(table, "cp1250")
    assert "--force" in refusal("detect", flat_files / "a.edf", "-o", path)
    assert path.read_text("cp1250") == table
