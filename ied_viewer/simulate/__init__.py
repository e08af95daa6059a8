"""Seeded synthetic EEG with known discharges, for the demo, the tests and training."""

from ied_viewer.simulate.edf import write_edf
from ied_viewer.simulate.kinds import KINDS, simulate
from ied_viewer.simulate.simulation import Artefact, Discharge, Simulation

__all__ = ["KINDS", "Artefact", "Discharge", "Simulation", "simulate", "write_edf"]
