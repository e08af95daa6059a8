import json

import mne
import pytest

from ied_viewer.cli.app import run


@pytest.fixture
def raw(scalp_file):
    return mne.io.read_raw_edf(scalp_file, verbose="error")


@pytest.fixture
def printed(capsys):
    """What a command prints with --json."""

    def command(*words):
        capsys.readouterr()
        assert run([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return command
