"""Marks in and out of the files that other software uses."""
