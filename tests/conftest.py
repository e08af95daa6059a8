import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["MPLBACKEND"] = "agg"  # beside Qt, a shown figure would wait to be closed
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("IED_VIEWER_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the evaluation data is not beside the project")
    return folder


@pytest.fixture(scope="session")
def simulated_files(tmp_path_factory):
    from ied_viewer.cli.app import run

    folder = tmp_path_factory.mktemp("simulated")
    for kind, minutes in (("scalp", "4"), ("intracranial", "1.5")):
        assert (
            run(
                [
                    "simulate",
                    "--kind",
                    kind,
                    "--minutes",
                    minutes,
                    "--seed",
                    "3",
                    "-o",
                    str(folder / f"{kind}.edf"),
                ]
            )
            == 0
        )
    return folder


@pytest.fixture
def scalp_file(simulated_files, tmp_path):
    """A simulated recording of the test's own, with its true marks in `scalp.csv` beside it."""
    return _copy(simulated_files, "scalp", tmp_path)


@pytest.fixture
def depth_file(simulated_files, tmp_path):
    return _copy(simulated_files, "intracranial", tmp_path)


def _copy(source, stem, folder):
    for suffix in (".csv", ".edf"):
        (folder / stem).with_suffix(suffix).write_bytes(
            (source / stem).with_suffix(suffix).read_bytes()
        )
    return folder / f"{stem}.edf"
