"""Scenes of scalp EEG: backgrounds, mimics and discharges, real and simulated."""
