import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.electrodes import read_electrodes


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("electrodes") / "electrodes.tsv"

    def read(text):
        path.write_bytes(text.encode())
        return read_electrodes(path)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "name\tx\ty\tz\tsize\nL'1\t-12.345\t3.5\t20\t5\nECG\tn/a\tn/a\tn/a\tn/a\n",
        "\ufeffImplant\n\nContact;Z (mm);X (mm);Y (mm)\nL’1;20;−12,345;3,5\n",
    ],
)
def test_positions_are_read_and_rows_without_one_are_skipped(read, text):
    assert read(text) == {"L'1": (-12.345, 3.5, 20)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\tx\ty\nA1\t1\t2\n", "no header"),
        ("name\tx\ty\tz\nA1\t1\t2\tdeep\n", "row 2: 'deep'"),
        ("name\tx\ty\tz\nA1\t1\t2\t3\nA1\t1\t2\t4\n", "row 3.*second position"),
        ("name\tx\ty\tz\nA1\t1\t2\tn/a\n", "gives no electrode"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(IedViewerError, match=message):
        read(text)


@settings(derandomize=True, deadline=None, database=None)
@given(st.tuples(*[st.floats(-200, 200)] * 3), st.sampled_from(".,"))
def test_any_position_reads_back_with_either_decimal_mark(read, position, mark):
    row = "\t".join(map(repr, position)).replace(".", mark)
    assert read(f"name\tx\ty\tz\nA1\t{row}\n") == {"A1": position}
