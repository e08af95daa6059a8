"""Paired differences, with confidence intervals from drawing the patients again."""

import numpy as np

DRAWS = 2000


def draws(patients):
    """(1 + DRAWS) × patients: how often each is drawn. The first row is the cohort as it is.

    Cohorts of one size get the same draws, so two detectors are compared on the same patients.
    """
    drawn = np.random.default_rng(0).multinomial(patients, np.ones(patients) / patients, DRAWS)
    return np.vstack([np.ones(patients), drawn])


def with_interval(differences, decimals=2):
    """Of one difference for each row of `draws`: the cohort's, and its 95% interval."""
    values = np.round([differences[0], *np.quantile(differences[1:], [0.025, 0.975])], decimals)
    own, low, high = (f"{value + 0:+.{decimals}f}" for value in values)
    return f"{own} ({low} to {high})"
