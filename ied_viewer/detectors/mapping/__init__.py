"""Detectors that learn from concurrent intracranial channels, and detect from the scalp."""
