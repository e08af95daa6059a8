from functools import cache

import mne
import numpy as np
import pytest

FIELD = {"F7": 0.8, "T7": 1, "P7": 0.5, "Cz": 0.1, "F8": -0.1, "T8": -0.3}


@cache
def _epochs(sfreq=250, before=0.2, after=0.4, count=40, seed=0):
    """Microvolts with an offset, and labels. Every other epoch has a discharge."""
    rng = np.random.default_rng(seed)
    times, y = np.arange(-round(before * sfreq), round(after * sfreq)) / sfreq, np.arange(count) % 2
    wave = 0.4 * np.exp(-(((times - 0.12) / 0.06) ** 2)) - np.exp(-((times / 0.018) ** 2))
    X = 500 + rng.normal(0, 50 / sfreq**0.5, (count, len(FIELD), len(times))).cumsum(axis=2)
    X[y == 1] += rng.uniform(70, 130, (y.sum(), 1, 1)) * np.outer(list(FIELD.values()), wave)
    X.flags.writeable = False
    return X, y


def _as_mne(X, names=tuple(FIELD), types="eeg"):
    info = mne.create_info(list(names), 250, types)
    return mne.EpochsArray(X * 1e-6, info, tmin=-0.2, verbose="error")


@pytest.fixture
def make_epochs():
    return _epochs


@pytest.fixture
def as_mne():
    return _as_mne


@pytest.fixture
def field():
    return np.array(list(FIELD.values()))
