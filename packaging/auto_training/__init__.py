"""Builds the model of the `auto` detector. Not part of the wheel."""
