"""The command line. It shows and asks, and does no signal processing."""

from ied_viewer.cli.app import main

__all__ = ["main"]
