"""The methods that the thesis compares its own with."""
