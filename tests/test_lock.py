"""If one of these fails, run `python3 packaging/run.py lock`."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
SYSTEMS = {"linux": "Linux", "win32": "Windows", "darwin": "Darwin"}


def listed(name):
    lines = (ROOT / "packaging" / name).read_text("utf-8").splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


def test_the_lock_has_exact_versions_that_any_index_could_offer():
    for pin in listed("lock.txt"):
        (specifier,) = pin.specifier
        assert specifier.operator == "==" and "+" not in specifier.version
    assert "://" not in (ROOT / "packaging" / "lock.txt").read_text("utf-8")


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_the_lock_covers_every_requirement(system, python):
    machine = {
        "sys_platform": system,
        "platform_system": SYSTEMS[system],
        "python_version": python,
        "python_full_version": f"{python}.0",
    }

    def here(requirements):
        return [r for r in requirements if not r.marker or r.marker.evaluate(machine)]

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    wanted = [*(Requirement(text) for group in groups for text in group), *listed("lock.in")]
    pins = {pin.name: next(iter(pin.specifier)).version for pin in here(listed("lock.txt"))}
    unmet = [
        str(requirement)
        for requirement in here(wanted)
        if (name := canonicalize_name(requirement.name)) != project["name"]
        and not (name in pins and pins[name] in requirement.specifier)
    ]
    assert not unmet, "Run: python3 packaging/run.py lock"
