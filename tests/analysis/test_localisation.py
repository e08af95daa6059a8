import numpy as np
import pytest

from ied_viewer import Mark, Status
from ied_viewer.analysis.localisation import support_for_bases
from ied_viewer.detectors.nnmf import Bases, Peaks
from tests.implants import NAMES, implant

TIMES = np.arange(2.0, 22, 2)


def verdicts(marks):
    """Of two bases, on LH2 and RH5, that the screen took for discharges and that fire together."""
    weights = np.eye(len(NAMES))[:, [NAMES.index("LH2"), NAMES.index("RH5")]]
    bases = Bases(
        channels=tuple(NAMES),
        weights=weights,
        spatial_factors=weights,
        templates=np.zeros((2, len(NAMES), 1)),
        thresholds=np.ones(2),
        floors=np.ones(2),
        chosen=np.ones(2, bool),
        verdicts=("discharges",) * 2,
        relative=True,
        screen=True,
    )
    model, basis = bases.to_model("nnmf", {"relative": True, "screen": True}), np.repeat([0, 1], 10)
    peaks = Peaks(np.tile(TIMES, 2), basis, 3.0 - basis, basis, np.zeros((20, 3), np.uint8))
    supports = support_for_bases(implant(), model, peaks, marks)
    assert all(said.borne_out == said.text.startswith("discharges") for said in supports)
    return [said.text for said in supports]


def at(channel, count=10, **fields):
    return [Mark(time, channel=channel, **fields) for time in TIMES[:count].tolist()]


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        ([], ["recurs, unconfirmed"] * 2),
        (at("LH2", 2, detector="auto"), ["recurs, unconfirmed"] * 2),
        (at("LH2", detector="nnmf"), ["recurs, unconfirmed", "fires with marks at LH2"]),
        (at("LH2", detector="auto"), ["discharges (10 unreviewed)", "fires with marks at LH2"]),
        (
            at("LH2", detector="auto") + at("RH5", detector="auto"),
            ["discharges (10 unreviewed)"] * 2,
        ),
        (at("RH5", 2, status=Status.ACCEPTED), ["recurs, unconfirmed", "discharges (2 accepted)"]),
        (
            at("", status=Status.ACCEPTED),
            ["discharges (10 accepted)", "fires with marks elsewhere"],
        ),
        (at("LH2", status=Status.REJECTED), ["rejected in review (10)", "recurs, unconfirmed"]),
    ],
)
def test_a_basis_holds_discharges_only_where_marks_bear_it_out(marks, expected):
    assert verdicts(marks) == expected
