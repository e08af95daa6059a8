from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

from ied_viewer import load_model
from ied_viewer.estimators import CFA, LPPSVM


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


def test_a_left_field_is_drawn_on_the_left_and_contacts_get_no_head(make_epochs, as_mne):
    X, y = make_epochs()
    fitted = LPPSVM(dimensions=2, foci=1).fit(as_mne(X), y)
    course, _, field = fitted.plot_factors().axes
    np.testing.assert_array_equal(course.lines[-1].get_ydata(), fitted.temporal_factors_[:, 0])
    grid = np.abs(field.images[0].get_array())
    assert field.get_title() == "Field 0: T7" and grid[:, :48].sum() > 2 * grid[:, 48:].sum()
    bars = fitted.fit(as_mne(X, types="seeg"), y).plot_factors().axes[-1]
    assert not bars.images and len(bars.patches) == 6
    # MNE types every channel of an EDF as EEG.
    shaft = fitted.fit(as_mne(X, [f"C{number}" for number in range(1, 7)]), y)
    assert not shaft.plot_factors().axes[-1].images


def test_projection_sets_a_discharge_off_from_the_background(make_epochs):
    X, y = make_epochs()
    fitted = CFA(250, classifier="svm").fit(X, y)
    _, _, other, discharge = fitted.plot_projection(X[:2]).axes
    sizes = [np.ptp(axes.lines[1].get_ydata()) for axes in (other, discharge)]
    assert sizes[1] > 4 * sizes[0]
    with pytest.raises(ValueError, match="too many"):
        fitted.plot_projection(X)


def test_true_candidates_dip_at_the_peak(make_epochs):
    X, y = make_epochs()
    true, false = LPPSVM(250).fit(X, y).plot_candidates(X, y).axes[2].lines
    assert true.get_xdata()[true.get_ydata().argmin()] == 0
    assert true.get_ydata().min() < 4 * false.get_ydata().min()


def test_a_saved_model_plots_its_factors():
    model = load_model(
        Path(__file__).parents[1] / "fixtures/released-models/tca-sca-default.iedmodel"
    )
    axes = model.plot_factors().axes
    assert len(axes) == 2 * model.temporal_factors.shape[1]
    np.testing.assert_array_equal(axes[0].lines[-1].get_ydata(), model.temporal_factors[:, 0])
    assert axes[-1].images
