import numpy as np
import pytest

from ied_viewer.analysis.kappa import cohen_kappa, kappa_interval


@pytest.mark.parametrize(
    ("table", "ends"),
    [([[20, 5], [10, 15]], (0.151092, 0.648908)), ([[900, 7], [31, 62]], (0.667996, 0.822505))],
)
def test_the_interval_equals_that_of_statsmodels(table, ends):
    """The ends are from `cohens_kappa` of statsmodels 0.15."""
    interval = kappa_interval(np.array(table, float))
    assert (interval.low, interval.high) == pytest.approx(ends, abs=1e-6)


def test_the_two_methods_meet():
    small, large = (kappa_interval(np.array([[200.0, n], [9, 100]])) for n in (4.999, 5))
    assert (small.method, large.method) == ("jeffreys", "normal")
    assert (small.low, small.high) == pytest.approx((large.low, large.high), abs=0.02)


@pytest.mark.parametrize(
    "table", [[[10, 0], [0, 10]], [[0, 5], [5, 0]], [[0, 3], [0, 40]], [[0, 1], [0, 0]]]
)
def test_a_small_table_claims_no_certainty(table):
    table = np.array(table, float)
    interval = kappa_interval(table)
    assert -1 <= interval.low <= cohen_kappa(table) <= interval.high <= 1
    assert interval.high - interval.low > 0.3


@pytest.mark.parametrize("table", [[[0, 0], [0, 0]], [[0, 0], [0, 9]]])
def test_an_undefined_kappa_has_no_interval(table):
    assert kappa_interval(np.array(table, float)) is None
