"""The public functions. They check what they are given, and then do what the commands do.

Every launch imports these modules, so they import the work itself only when they are called.
"""

from ied_viewer.api.detection import detect as detect  # where the first release defined it
