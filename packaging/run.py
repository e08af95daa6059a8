"""Make the environment on first use, then run IED Viewer.

python3 packaging/run.py [FILE]        the window, on FILE or on the demo
python3 packaging/run.py test [ARGS]   the tests; ARGS go to pytest
python3 packaging/run.py lint          ruff, mypy and import-linter
python3 packaging/run.py bundle        the PyInstaller bundle, in dist/
python3 packaging/run.py lock          pin what pyproject.toml needs; --upgrade renews every pin
python3 packaging/run.py COMMAND ...   any command of ied-viewer, such as detect
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
SYSTEM = runpy.run_path(str(ROOT / "ied_viewer" / "gui" / "system.py"))
# Constraints, not requirements: pip takes from it only what the command in hand needs.
LOCK = ROOT / "packaging" / "lock.txt"
DEVELOPMENT = ["-e", f"{ROOT}[test,lint,cluster,deep]"]


def run(*command: object, cwd: Path | None = None) -> int:
    return subprocess.call([str(word) for word in command], cwd=cwd)


def install_system_packages(packages: list[str]) -> bool:
    """As root, or by a sudo that needs no password. Otherwise print the command."""
    if not packages:
        return True
    if shutil.which("apt-get"):
        sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
        if not sudo or (
            shutil.which("sudo")
            and not subprocess.run([*sudo, "true"], capture_output=True).returncode
        ):
            apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
            print("Installing system packages:", *packages, flush=True)
            run(*apt, "update")
            if run(*apt, "install", "-y", "--no-install-recommends", *packages) == 0:
                return True
    print("System packages are missing. On Debian or Ubuntu, run:", file=sys.stderr)
    print("   ", SYSTEM["install_command"](packages), file=sys.stderr)
    return False


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:8]


def prepare(requirements: list[str]) -> None:
    versions = digest((ROOT / "pyproject.toml").read_bytes() + LOCK.read_bytes())
    stamp = ENVIRONMENT / f"installed-{versions}-{digest(repr(requirements).encode())}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting up the environment. This takes a few minutes, once.", file=sys.stderr)
    if not (PROGRAMS / "pip").exists() and not (PROGRAMS / "pip.exe").exists():
        if not importlib.util.find_spec("ensurepip") and not install_system_packages(
            ["python3-venv"]
        ):
            sys.exit(1)
        if run(sys.executable, "-m", "venv", ENVIRONMENT):
            sys.exit(f"Cannot make {ENVIRONMENT}. Check that its folder is writable.")
    for earlier in ENVIRONMENT.glob("installed-*"):
        if versions not in earlier.name:
            earlier.unlink()
    if run(PYTHON, "-m", "pip", "install", "--quiet", "--constraint", LOCK, *requirements):
        sys.exit(
            "pip could not install the tested versions; its message is above. If one has no build "
            "for this system or this Python, see docs/install.md."
        )
    stamp.touch()


def lint() -> int:
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max(run(PROGRAMS / program, *arguments, cwd=ROOT) for program, *arguments in checks)


def lock(options: list[str]) -> int:
    """One list for every system and Python. Pins that still fit stay, and no index is named."""
    inputs = ["pyproject.toml", "packaging/lock.in", "--all-extras"]
    scope = ["--universal", "--python-version", "3.11", "--python", PYTHON]
    output = [
        "--quiet",
        "--no-annotate",
        "--custom-compile-command",
        "python3 packaging/run.py lock",
    ]
    return run(
        PROGRAMS / "uv", "pip", "compile", *inputs, *scope, *output, "-o", LOCK, *options, cwd=ROOT
    )


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):
        sys.exit("IED Viewer needs Python 3.11 or later.")
    command, rest = (arguments[0], arguments[1:]) if arguments else ("demo", [])
    if command == "lint":
        prepare(DEVELOPMENT)
        return lint()
    if command == "lock":
        prepare(["uv"])
        return lock(rest)
    if command in ("test", "bundle") and not install_system_packages(SYSTEM["missing_packages"]()):
        return 1
    if command == "test":
        prepare(DEVELOPMENT)
        return run(
            PYTHON, "-m", "pytest", *(rest or ["-q", "-n", "auto", "--maxprocesses", "4"]), cwd=ROOT
        )
    if command == "bundle":
        prepare(["-e", f"{ROOT}[bundle,formats]"])
        return run(PYTHON, ROOT / "packaging" / "bundle.py", *rest)
    opens_window = command == "demo" or Path(command).is_file()
    if opens_window and not install_system_packages(SYSTEM["missing_packages"]()):
        return 1
    prepare(["-e", str(ROOT)])
    return run(PROGRAMS / "ied-viewer", command, *rest)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
