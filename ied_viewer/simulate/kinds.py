"""The kinds of simulation, and the checks on what is asked for."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.errors import IedViewerError
from ied_viewer.simulate import concurrent, intracranial, scalp
from ied_viewer.simulate.simulation import Simulation
from ied_viewer.simulate.timeline import MAX_PER_MINUTE, Timeline

_MAX_FOCI = {
    "scalp": scalp.MAX_FOCI,
    "intracranial": intracranial.MAX_CONTACTS // intracranial.SHAFT_CONTACTS,
    "concurrent": concurrent.MAX_FOCI,
}
KINDS = tuple(_MAX_FOCI)
_MAX_MINUTES = 7 * 24 * 60
_MAX_LAG = 0.2


def simulate(
    kind: str = "scalp",
    minutes: float = 10.0,
    seed: int = 0,
    *,
    foci: int = 2,
    per_minute: float = 8.0,
    contacts: int = 64,
    lags: Sequence[float] | None = None,
) -> Simulation:
    """A recording of whole seconds, with `per_minute` discharges shared among the foci.

    The seed makes the subject: the same seed with `foci=0` is the same EEG without discharges.
    `contacts` and `lags` apply to the intracranial kind. With `lags=(0, 0.02, 0.04)` each
    discharge reaches its three `channels` in that order, that many seconds after its onset.
    """
    if kind not in KINDS:
        raise IedViewerError(f"There is no simulation {kind!r}. Choose from {', '.join(KINDS)}.")
    _check("minutes", minutes, 0.05, _MAX_MINUTES)
    _check("the seed", seed, 0, 2**32 - 1)
    _check("the number of foci", foci, 0, _MAX_FOCI[kind])
    _check("discharges a minute", per_minute, 0, MAX_PER_MINUTE)
    _check(
        "the number of contacts", contacts, intracranial.SHAFT_CONTACTS, intracranial.MAX_CONTACTS
    )
    if lags is not None:
        if kind != "intracranial":
            raise IedViewerError("Lags are planted between contacts. Use the intracranial kind.")
        _check("the number of lags", len(lags), 1, intracranial.SHAFT_CONTACTS)
        for lag in lags:
            _check("a lag in seconds", lag, 0, _MAX_LAG)
    rng, timing = np.random.default_rng([seed, KINDS.index(kind)]).spawn(2)
    timeline = Timeline(timing, float(round(minutes * 60)), per_minute)
    if kind == "scalp":
        return scalp.simulate_scalp(rng, timeline, foci)
    if kind == "concurrent":
        return concurrent.simulate_concurrent(rng, timeline, foci)
    return intracranial.simulate_intracranial(rng, timeline, foci, contacts, lags)


def _check(what: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise IedViewerError(f"Cannot simulate with {value} for {what}. Give {low} to {high}.")
