"""The window. It shows and asks, and does no signal processing."""
