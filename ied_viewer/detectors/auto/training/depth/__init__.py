"""Scenes of intracranial EEG: real backgrounds with simulated spikes and mimics."""
