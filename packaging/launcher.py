"""What the bundle's executables run."""

from ied_viewer.cli import main

if __name__ == "__main__":
    main()
