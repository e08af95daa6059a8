"""The spectrogram of a whole recording: its `sides`, its `power`, and its `cache`."""
