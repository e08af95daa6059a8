"""The public functions. They check what they are given, and then do what the commands do.

Every launch imports these modules, so they import the work itself only when they are called.
"""
