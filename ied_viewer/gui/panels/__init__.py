"""The dockable panels around the traces."""
