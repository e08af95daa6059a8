import numpy as np
import pytest

from ied_viewer import IedViewerError, open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.gui.traces import page_cache
from ied_viewer.gui.traces.page_cache import PageCache, PageRequest
from ied_viewer.recording.montages import available_montages
from ied_viewer.recording.pages import read_page, read_traces
from tests.edf_files import noise, signal, stamps, write_edf

BAND = Band(0.5, 70, (50,))


@pytest.fixture
def recording(tmp_path):
    """Three rates, slow drifts, and a gap from 47 to 62 s."""
    drift = 800 * np.sin(np.arange(120 * 512) / 700)
    signals = [
        signal("C3", noise(120 * 512) + drift),
        signal("C4", noise(120 * 512, 1) - drift),
        signal("ECG", noise(120 * 64, 2)),
        signal("SaO2", 90 + noise(120, 3, 2), "%"),
    ]
    times = [stamps([*range(47), *range(62, 135)])]
    return open_recording(
        write_edf(tmp_path / "a.edf", signals, 120, annotations=times, reserved="EDF+D")
    )


@pytest.fixture
def reads(monkeypatch):
    made = []

    def counted(*request):
        made.append(PageRequest(*request))
        return read_page(*request)

    monkeypatch.setattr(page_cache, "read_page", counted)
    return made


@pytest.fixture
def cache():
    cache = PageCache()
    yield cache
    cache.close()


def page_at(recording, start, columns=333):
    traces = tuple(t for chain in available_montages(recording)["As recorded"] for t in chain)
    return PageRequest(recording, traces, BAND, start, start + 10, columns)


def show(cache, page, step):
    """As the view does, with time for the reading ahead."""
    pieces = cache.get(page)
    for ahead in (step, 2 * step):
        cache.prefetch(page.pages(ahead, ahead))
    for stretch in cache._stretches:
        stretch.pieces.exception()
    return pieces


@pytest.mark.parametrize(("start", "step"), [(0, 1), (3.217, 1), (130, -1)])
def test_a_page_cut_from_a_stretch_is_the_page_read_alone(recording, cache, reads, start, step):
    for turn in range(14):
        page = page_at(recording, start + 10 * step * turn)
        for cut, alone in zip(show(cache, page, step), read_page(*page), strict=True):
            assert (cut.rows, cut.paired) == (alone.rows, alone.paired)
            assert cut.times == pytest.approx(alone.times, abs=1e-9)
            assert cut.values == pytest.approx(alone.values, abs=0.1)
    assert len(reads) <= 8


@pytest.mark.parametrize("start", [0, 20.004, 40, 60])
def test_each_column_holds_the_extremes_of_its_samples(recording, start):
    page = page_at(recording, start)
    span = recording.span_at(start + 5)
    whole = read_traces(recording, page.traces[:2], BAND, span.start, span.stop)
    (piece,) = (piece for piece in read_page(*page) if piece.paired)
    column = 10 / page.columns
    assert piece.times[0] < max(start, span.start) + column
    assert piece.times[-1] > min(page.stop, span.stop) - column
    for at in range(0, len(piece.times), 2):
        left = piece.times[at] - column / 4 - 1e-9
        own = whole.data[:, (left <= whole.times) & (whole.times < left + column)]
        expected = np.column_stack([own.min(axis=1), own.max(axis=1)])
        assert np.sort(piece.values[:, at : at + 2]) == pytest.approx(expected, abs=0.1)


def test_a_jump_reads_no_more_than_its_pages(recording, cache, reads):
    for start in (0, 73, 31):
        show(cache, page_at(recording, start), 1)
    assert {read.seconds for read in reads} == {10}


def test_what_is_kept_is_bounded(recording, cache, monkeypatch):
    monkeypatch.setattr(page_cache, "_KEPT_COLUMNS", 10 * 4 * 333)
    for start in range(0, 100, 7):
        show(cache, page_at(recording, start), 1)
    assert len(cache._stretches) == 10


def test_a_page_is_shown_though_the_rest_of_its_stretch_is_lost(recording, cache):
    whole = recording.path.read_bytes()
    recording.path.write_bytes(whole[: len(whole) * 3 // 4])
    for start in (62, 72, 82):
        assert show(cache, page_at(recording, start), 1)
    with pytest.raises(IedViewerError, match="shortened"):
        cache.get(page_at(recording, 102))
    recording.path.write_bytes(whole)
    assert cache.get(page_at(recording, 102))
