import json
import shutil

from ied_viewer import Status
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
