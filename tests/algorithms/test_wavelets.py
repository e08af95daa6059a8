import numpy as np
import pytest

from ied_viewer.algorithms.wavelets import (
    morlet_frequencies,
    projected_scalogram,
    reduced_scalogram,
    scalogram,
)


def test_a_sine_gives_its_amplitude_at_its_frequency():
    frequencies = morlet_frequencies(37, 0.5)
    assert 200 * frequencies[[0, -1]] == pytest.approx([7.2, 87])
    sine = 3 * np.sin(2 * np.pi * frequencies[20] * np.arange(96))
    middle = scalogram(sine, frequencies)[:, 48]
    assert (middle.argmax(), middle.max()) == (20, pytest.approx(3, rel=0.01))


def test_selected_columns_equal_those_of_the_whole():
    rng = np.random.default_rng(0)
    segments, basis = rng.normal(size=(150, 4, 96)).astype(np.float32), rng.normal(size=(96, 3))
    frequencies, selected = morlet_frequencies(12, 0.2), np.array([0, 1, 17, 80, 143])
    whole = reduced_scalogram(segments, frequencies, lambda m: (m @ basis).reshape(len(m), -1))
    part = projected_scalogram(segments, frequencies, basis, selected)
    np.testing.assert_allclose(part, whole[:, selected], atol=1e-4)
