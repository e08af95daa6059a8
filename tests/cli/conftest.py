import pytest

from ied_viewer.cli.app import run


@pytest.fixture
def command(capsys):
    """Runs a command that must succeed, and gives what it printed."""

    def succeed(*words):
        status = run([str(word) for word in words])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return printed.out

    return succeed


@pytest.fixture
def refusal(capsys):
    """Runs a command that must fail with one line, and gives that line."""

    def fail(*words):
        assert run([str(word) for word in words]) != 0
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return fail
