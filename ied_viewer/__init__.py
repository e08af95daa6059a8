"""Detect and review interictal epileptiform discharges in EEG."""
