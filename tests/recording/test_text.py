import json

import pytest

from ied_viewer import IedViewerError, open_recording
from ied_viewer.cli.app import run
from ied_viewer.recording.text import choose_code_page
from tests import format_files as files
from tests.edf_files import CAP, noise, signal, stamps, write_edf


def edf(folder, labels, data, *, notes, codec, unit="uV"):
    signals = [signal(c.encode(codec), noise(400), unit.encode(codec)) for c in labels]
    lists = {0: b"".join(f"+{time}\x14{text}\x14\0".encode(codec) for time, text in notes)}
    return write_edf(folder / "a.edf", signals, 2, annotations=[stamps([0, 1], lists)])


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        *((text, "cp1251") for text in ("спайк слева", "ГЛАЗА ЗАКРЫТЫ", "сон", "острая волна F7")),
        *((text, "gbk") for text in ("左侧棘波", "翻身", "尖波 T3")),
        *((text, "cp932") for text in ("てんかん発作", "開眼", "ｽﾊﾟｲｸ")),
        *((text, "cp1252") for text in ("Spike früh", "50 µV", "37°C", "crisis pequeña")),
        ("zavřené oči", "cp1250"),
        ("μάτια κλειστά", "cp1253"),
        ("gözler kapalı", "cp1254"),
        ("İlaç verildi", "cp1254"),
    ],
)
def test_a_short_note_shows_its_code_page(text, codec):
    page = choose_code_page([text.encode(codec)])
    assert (page.decode(text.encode(codec)), page.warnings) == (text, ())


def test_a_close_call_names_the_other_code_page():
    assert "--encoding cp1250" in choose_code_page(["Petrović".encode("cp1250")]).warnings[0]


def test_utf8_that_a_field_cut_short_is_still_utf8():
    stored = "спайк слева".encode()[:20]
    assert choose_code_page([stored]).decode(stored) == "спайк слев"


@pytest.mark.parametrize(
    "write", [edf, files.nihon_kohden, files.persyst, files.brainvision, files.micromed]
)
def test_every_format_guesses_the_code_page_takes_a_named_one_and_exports_it(
    tmp_path, capsys, write
):
    for text, codec, flags in (
        ("Spike früh", "cp1252", []),
        ("спайк слева", "cp1251", []),
        ("左侧棘波", "gbk", []),
        ("てんかん発作", "cp932", []),
        ("극파", "cp949", ["--encoding", "cp949"]),
    ):
        (folder := tmp_path / codec).mkdir()
        unit = {"unit": "uV"} if write is files.brainvision else {}
        path = write(folder, CAP, files.waves(19), notes=[(1, text)], codec=codec, **unit)
        assert run(["export", str(path), "-o", str(folder / "copy.edf"), *flags]) == 0
        assert open_recording(folder / "copy.edf").annotations[0].text.endswith(text)
        capsys.readouterr()
        assert run(["info", str(path), "--json", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["annotations"][0]["text"].endswith(text)


@pytest.mark.parametrize("write", [edf, files.brainvision])
@pytest.mark.parametrize(
    "sites", [CAP, [site.translate(str.maketrans("COPT", "СОРТ")) for site in CAP]]
)
def test_cyrillic_labels_and_units(tmp_path, write, sites):
    labels = [f"ЭЭГ {site}" for site in sites]
    path = write(tmp_path, labels, files.waves(19), notes=[], codec="cp1251", unit="мкВ")
    recording = open_recording(path)
    assert [(c.name, c.type, c.unit) for c in recording.channels] == [
        (s, "scalp", "uV") for s in CAP
    ]
    assert recording.warnings == ()
    assert run(["export", str(path), "-o", str(tmp_path / "copy.edf")]) == 0
    assert [c.name for c in open_recording(tmp_path / "copy.edf").channels] == CAP


def test_an_unknown_encoding_is_refused(tmp_path):
    with pytest.raises(IedViewerError, match="no text encoding called klingon"):
        open_recording(files.persyst(tmp_path, CAP, files.waves(19)), encoding="klingon")
