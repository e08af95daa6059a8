"""Training `auto`: from nothing for the shipped model, and onwards from it for a hospital's own.

Both show `Scene`s to one loop, `fitting.fit`. Only this package imports PyTorch for `auto`.
"""
