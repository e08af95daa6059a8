"""`python -m ied_viewer` is the same as `ied-viewer`."""

from ied_viewer.cli import main

if __name__ == "__main__":
    main()
