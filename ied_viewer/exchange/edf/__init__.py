"""EDF+ and BDF+, written strictly."""
