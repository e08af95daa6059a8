import json
import shutil
from dataclasses import replace

from ied_viewer import Status, detect, open_recording
from ied_viewer.analysis.findings import work_out
from ied_viewer.case import open_case


def test_autos_own_marks_of_one_periodic_train_make_one_focus(command, shared_data, tmp_path):
    path = tmp_path / "left-temporal.edf"
    shutil.copyfile(shared_data / "patients" / path.name, path)
    command("detect", path)
    with open_case(path) as case:
        shown = [key for key, mark in case.review.marks.items() if mark.confidence >= 0.5]
        case.review.decide(shown, Status.ACCEPTED)
    (focus,) = json.loads(command("findings", path, "--json"))["foci"]
    assert (focus["side"], focus["pattern"]) == ("left", "periodic")
    assert focus["count"] >= 0.85 * len(shown)


def test_a_focus_whose_own_electrode_is_bad_is_not_called_generalised(shared_data):
    recording = open_recording(shared_data / "patients" / "left-temporal.edf")
    marks = [replace(mark, status=Status.ACCEPTED) for mark in detect(recording)[:6]]
    channels = tuple(replace(c, bad=c.name == "T5") for c in recording.channels)
    found = work_out(replace(recording, channels=channels), marks)
    assert found.foci and {focus.side for focus in found.foci} <= {"left", None}
