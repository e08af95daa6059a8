import json
from datetime import datetime

import numpy as np
import pytest

from ied_viewer import open_recording
from ied_viewer.cli.app import run
from tests.edf_files import CAP
from tests.format_files import START, persyst, waves

DATA = waves(19)


@pytest.mark.parametrize(
    "fields",
    [
        {"File": "D:\\EEG\\Archive\\a.dat"},
        {"File": "A.DAT"},
        {"Sex": None, "Hand": None, "BirthDate": None},
        {"BirthDate": "01/01/1980"},
        *({"TestDate": date} for date in ("03/02/21", "2021.03.02", "02-03-2021", "02-MAR-2021")),
        {"TestTime": "11:30:00 PM"},
        {"TestTime": None, "stamps": [(0, 84600)]},
        {"Calibration": "0,1"},
        {"codec": "utf-16"},
    ],
)
def test_headers_as_they_come(tmp_path, capsys, fields):
    path = persyst(tmp_path, CAP, DATA, notes=[(1, "spike, left")], **fields)
    assert run(["info", str(path), "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert [channel["type"] for channel in facts["channels"]] == ["scalp"] * 19
    assert (facts["duration"], facts["start"], facts["warnings"]) == (4, START.isoformat(), [])
    assert facts["annotations"] == [{"onset": 1, "duration": 0, "text": "spike, left"}]


def test_without_a_date_the_time_of_day_is_kept(tmp_path):
    path = persyst(tmp_path, CAP, DATA, TestDate=None)
    assert open_recording(path).start == datetime(1985, 1, 1, 23, 30)


@pytest.mark.parametrize(
    ("stamps", "gaps"),
    [
        ([(0, 86390), (400, 8)], [(2, 16)]),
        ([(0, 86390), (400, 86408)], [(2, 16)]),
        ([(0, 0.5), (200, 1.503), (400, 2.498), (600, 3.51)], []),
        ([(0, 10), (90_000, 5000)], []),
    ],
    ids=["midnight", "past midnight", "jitter", "of the uncut recording"],
)
def test_sample_times(tmp_path, stamps, gaps):
    assert open_recording(persyst(tmp_path, CAP, DATA, stamps=stamps)).gaps == gaps


def test_the_channel_map_gives_each_label_its_column(tmp_path):
    path = persyst(tmp_path, ["C3", "C4"], DATA[:2], **{"C3-Ref": 2, "C4-Ref": 1})
    np.testing.assert_allclose(
        open_recording(path).source.read(["C3"], 0, 800)[0], DATA[1], atol=0.1
    )
