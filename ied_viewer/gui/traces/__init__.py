"""The scrolling traces."""
