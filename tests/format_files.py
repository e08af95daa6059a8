"""Writes small recordings in each format. `data` is channels × samples in µV."""

import struct
from datetime import UTC, datetime, timedelta

import numpy as np

START = datetime(2021, 3, 2, 23, 30)
RATE = 200


def waves(channels, seconds=4, rate=RATE):
    """Smooth, and different in every channel."""
    noise = np.random.default_rng(channels).normal(0, 60, (channels, round(seconds * rate) + 7))
    return np.array([np.convolve(row, np.ones(8) / 8, "valid") for row in noise])


def _packed(size, *fields):
    stored = bytearray(size)
    for position, layout, *values in fields:
        struct.pack_into(f"<{layout}", stored, position, *values)
    return stored


def _steps(data, dtype, zero=0, step=0.1):
    return (data / step + zero).round().astype(dtype)


def through_mne(name):
    def write(folder, labels, data, rate=RATE, notes=()):
        import mne

        raw = mne.io.RawArray(data * 1e-6, mne.create_info(list(labels), rate, "eeg"), verbose=0)
        raw.set_annotations(mne.Annotations([t for t, _ in notes], 0, [n for _, n in notes]))
        (raw.save if name.endswith("fif") else raw.export)(folder / name, verbose="error")
        return folder / name

    return write


def brainvision(folder, labels, data, rate=RATE, notes=(), *, codec="utf-8", unit="µV", more=""):
    """A note that is a whole marker line is written as it is."""
    _steps(data.T, "<i2").tofile(folder / "a.eeg")
    header = [
        *("Brain Vision Data Exchange Header File Version 1.0", "[Common Infos]"),
        *("DataFile=a.eeg", "MarkerFile=a.vmrk", "DataFormat=BINARY"),
        *("DataOrientation=MULTIPLEXED", f"NumberOfChannels={len(labels)}"),
        *(f"SamplingInterval={1e6 / rate}", "[Binary Infos]", "BinaryFormat=INT_16"),
        *("[Channel Infos]", *(f"Ch{n}={c},,0.1,{unit}" for n, c in enumerate(labels, 1)), more),
    ]
    markers = [
        f"New Segment,,1,1,0,{START:%Y%m%d%H%M%S%f}",
        *(
            n if isinstance(n, str) else f"Comment,{n[1]},{round(n[0] * rate) + 1},0,0"
            for n in notes
        ),
    ]
    lines = ["Brain Vision Data Exchange Marker File, Version 1.0", "[Marker Infos]"]
    lines += [f"Mk{n}={marker}" for n, marker in enumerate(markers, 1)]
    (folder / "a.vmrk").write_bytes("\r\n".join(lines).encode(codec))
    (folder / "a.vhdr").write_bytes("\r\n".join(header).encode(codec))
    return folder / "a.vhdr"


def persyst(folder, labels, data, rate=RATE, notes=(), *, codec="utf-8", stamps=(), **fields):
    """A field of None is left out."""
    _steps(data.T, "<i2").tofile(folder / "a.dat")
    sections = {
        "FileInfo": {"File": "a.dat", "FileType": "Interleaved", "SamplingRate": f"{rate:g}"}
        | {"HeaderLength": 0, "Calibration": 0.1, "WaveformCount": len(labels), "DataType": 0},
        "Patient": {"Sex": "", "Hand": "", "BirthDate": "01/02/80", "TestDate": "03/02/2021"}
        | {"TestTime": "23:30:00"},
        "ChannelMap": {f"{label}-Ref": n for n, label in enumerate(labels, 1)},
        "SampleTimes": dict(stamps),
    }
    lines = []
    for title, settings in sections.items():
        values = {key: fields.get(key, value) for key, value in settings.items()}
        lines += [f"[{title}]", *(f"{k}={v}" for k, v in values.items() if v is not None)]
    lines += ["[Comments]", *(f"{time},0,0,65536,{text}" for time, text in notes), ""]
    (folder / "a.lay").write_bytes("\r\n".join(lines).encode(codec))
    return folder / "a.lay"


def nihon_kohden(
    folder, labels, data, rate=RATE, notes=(), *, codec="utf-8", blocks=((0, 0),), model="1100C"
):
    """`blocks` are (first sample, seconds after the start or None). A note may have its clock."""
    version = f"EEG-{model} V01.00".encode()
    common = ((0, "16s", version), (0x91, "BI", 1, 0x400))
    stored = _packed(0x17FE, *common, (0x81, "16s", version), (0x411, "B", len(blocks)))
    ends = [first for first, _ in blocks[1:]] + [data.shape[1]]
    for index, ((first, time), last) in enumerate(zip(blocks, ends, strict=True)):
        struct.pack_into("<I", stored, 0x412 + 20 * index, len(stored))
        stamp = "" if time is None else f"{START + timedelta(seconds=time):%y%m%d%H%M%S}"
        stored += _packed(
            0x27 + 10 * len(labels),
            (0, "B", 1),
            (
                0x14,
                "6sHI",
                bytes.fromhex(stamp),
                0xC000 | int(rate),
                round(10 * (last - first) / rate),
            ),
            (0x26, "B" + "B9x" * len(labels), len(labels), *range(len(labels))),
        )
        stored += nihon_kohden_frames(data[:, first:last])
    (folder / "a.EEG").write_bytes(stored)
    names = "".join(f"{n:04}={label}\r\n" for n, label in enumerate(labels))
    (folder / "a.21E").write_bytes(f"[ELECTRODE]\r\n{names}[SD_DEF]\r\n0000=0\r\n".encode(codec))
    log = _packed(0x414, *common, (0x401, "16sxB", version, len(notes)))
    for time, text, *clock in notes:
        moment = START + timedelta(seconds=clock[0] if clock else time)
        times = f"00{time // 60:02.0f}{time % 60:02.0f}({moment:%y%m%d%H%M%S})"
        log += struct.pack("20s25s", text.encode(codec), times.encode())
    (folder / "a.LOG").write_bytes(log)
    date = f"{START:%Y%m%d%H%M%S}".encode()
    (folder / "a.PNT").write_bytes(_packed(0x90, (0, "16s", version), (0x40, "14s", date)))
    return folder / "a.EEG"


def nihon_kohden_frames(data):
    return _steps(np.pad(data, ((0, 1), (0, 0))).T, "<u2", 32768, 3200 / 32768).tobytes()


def micromed(folder, labels, data, rate=RATE, notes=(), *, codec="cp1252", parts=(), version=4):
    count = len(labels)
    electrodes = [
        _packed(
            128,
            (0, "BB6s6s5ih8xH", 1, 0, label.encode(), b"G2", 0, 65535, 32768, -3200, 3200, 0, 1),
        )
        for label in ("G2", *labels[::-1])
    ]
    areas = {
        "ORDER": struct.pack(f"<{count}H", *range(count, 0, -1)),
        "LABCOD": b"".join(electrodes),
        "NOTE": b"".join(struct.pack("<I40s", round(t * rate), n.encode(codec)) for t, n in notes),
        "FLAGS": b"",
        "TRONCA": b"".join(struct.pack("<II", *part) for part in parts),
        **dict.fromkeys(("IMPED_B", "IMPED_E", "MONTAGE", "COMPRESS", "AVERAGE", "HISTORY"), b""),
        **dict.fromkeys(("DVIDEO", "EVENT A", "EVENT B"), b""),
        "TRIGGER": b"\xff" * 6,
    }
    stored = _packed(640, (0, "32s", b"* MICROMED  Brain-Quick file *"), (175, "B", version))
    for index, (name, content) in enumerate(areas.items()):
        content = content + bytes(88) * (name != "TRIGGER")
        entry = (name.ljust(8).encode(), len(stored), len(content))
        struct.pack_into("<8sII", stored, 176 + 16 * index, *entry)
        stored += content
    struct.pack_into(
        "<6B4xI4H", stored, 128, 2, 3, 121, 23, 30, 0, len(stored), count, 2 * count, int(rate), 2
    )
    (folder / "a.TRC").write_bytes(stored + _steps(data.T, "<u2", 32768, 3200 / 32768).tobytes())
    return folder / "a.TRC"


def nicolet(folder, labels, data, rate=RATE, notes=()):
    _steps(data.T, "<i2").tofile(folder / "a.data")
    (folder / "a.head").write_text(
        f"start_ts={START}.000\nnum_samples={data.shape[1]}\nsample_freq={rate}\n"
        f"conversion_factor=0.1\nnum_channels={len(labels)}\nelec_names=[{','.join(labels)}]\n"
    )
    return folder / "a.data"


def egi(folder, labels, data, rate=RATE, notes=(), *, version=4):
    """Its channels are always E1, E2 and so on."""
    events = np.zeros((len(notes), data.shape[1]))
    for row, (time, _) in enumerate(notes):
        events[row, round(time * rate)] = 1
    clock = START.timetuple()[:6]
    sizes = (int(rate), len(data), 1, 0, 0, data.shape[1], len(notes))
    header = struct.pack(">i6hi5hih", version, *clock, 0, *sizes)
    codes = b"".join(text.encode()[:4] for _, text in notes)
    (folder / "a.raw").write_bytes(
        header + codes + np.vstack([data, events]).T.astype(">f4").tobytes()
    )
    return folder / "a.raw"


def mff(folder, labels, data, rate=RATE, notes=(), *, pause=None, net=None):
    """In blocks of a second. `pause` is (the block that follows it, its seconds)."""
    from mffpy.bin_writer import BinWriter
    from mffpy.writer import Writer

    start, rate = START.replace(tzinfo=UTC), int(rate)
    signal = BinWriter(rate)
    for block, first in enumerate(range(0, data.shape[1], rate)):
        offset = round(pause[1] * 1e6) if pause and pause[0] == block else None
        signal.add_block(data[:, first : first + rate].astype(np.float32), offset)
    writer = Writer(str(folder / "a.mff"))
    writer.addxml("fileInfo", recordTime=start)
    writer.addbin(signal)
    if net:
        writer.add_coordinates_and_sensor_layout(net)
    events = [
        {"beginTime": start + timedelta(seconds=t), "duration": 0, "code": n} for t, n in notes
    ]
    writer.addxml("eventTrack", name="Notes", trackType="EVNT", events=events)
    writer.write()
    return folder / "a.mff"


def gdf(folder, labels, data, rate=RATE, notes=(), *, version=2.2, every=None):
    """`every` thins each channel to a lower rate. A note's text becomes its code, from 1."""
    count, seconds, old = len(labels), int(data.shape[1] / rate), version < 1.9
    every = every or [1] * count
    days = (START - datetime.min) / timedelta(days=1) + 367
    header = _packed(
        256,
        (0, "8s", f"GDF {version:.2f}".encode()),
        (168, "16sq", f"{START:%Y%m%d%H%M%S}00".encode(), 256 * (count + 1))
        if old
        else (168, "Q8xH", round(days * 2**32), count + 1),
        (236, "qIIH", seconds, 1, 1, count),
    )
    digital = "q" if old else "d"
    header += b"".join(struct.pack("16s", label.encode()) for label in labels) + bytes(80 * count)
    header += b"uV      " * count if old else bytes(6 * count) + struct.pack("<H", 4275) * count
    for layout, value in (("d", -3276.8), ("d", 3276.7), (digital, -32768), (digital, 32767)):
        header += struct.pack(f"<{layout}", value) * count
    header += bytes(80 * count) + struct.pack(f"<{count}I", *(int(rate) // n for n in every))
    header += struct.pack("<I", 3) * count + bytes(32 * count)
    rows = [
        _steps(row[::n], "<i2").reshape(seconds, -1) for row, n in zip(data, every, strict=True)
    ]
    sizes = (int(rate), len(notes)) if old else (len(notes), rate)
    events = b"\1" + sizes[0].to_bytes(3, "little") + struct.pack("<I" if old else "<f", sizes[1])
    events += b"".join(struct.pack("<I", round(time * rate) + 1) for time, _ in notes)
    events += b"".join(struct.pack("<H", code) for code, _ in enumerate(notes, 1))
    (folder / "a.gdf").write_bytes(header + np.hstack(rows).tobytes() + events)
    return folder / "a.gdf"


def neuroscan(folder, labels, data, rate=RATE, notes=(), *, width=2, counted=True, block=1):
    count, step = len(labels), 0.1 if width == 2 else 0.001
    address = 900 + 75 * count
    blocks = _steps(data, f"<i{width}", step=step).reshape(count, -1, block)
    samples = blocks.transpose(1, 0, 2).tobytes()
    stored = _packed(
        address,
        (0, "12s", b"Version 3.0"),
        (225, "10s12s", b"03/02/21", b"23:30:00"),
        (370, "H4xH", count, int(rate)),
        (864, "i", data.shape[1] * counted),
        (886, "I4xi", address + len(samples), block * width if block > 1 else 1),
        *(
            (900 + 75 * n, "10s9x2f32xf8xf", c.encode(), n % 5, n // 5, 204.8, step)
            for n, c in enumerate(labels)
        ),
    )
    events = b"".join(
        struct.pack("<HxxI11x", code, address + (round(time * rate) + 1) * count * width)
        for code, (time, _) in enumerate(notes, 1)
    )
    (folder / "a.cnt").write_bytes(
        stored + samples + struct.pack("<BII", 2, len(events), 0) + events
    )
    return folder / "a.cnt"


def ant(folder, labels, data, rate=RATE, notes=()):
    from antio.libeep import pyeep

    channels = pyeep.create_channel_info()
    for label in labels:
        pyeep.add_channel(channels, label, "ref", "uV")
    handle = pyeep.write_cnt(str(folder / "a.cnt"), int(rate), channels, 0)
    pyeep.add_samples(handle, data.T.ravel().tolist(), len(labels))
    pyeep.close(handle)
    pyeep.close_channel_info(channels)
    return folder / "a.cnt"


def curry(folder, labels, data, rate=RATE, notes=(), *, version=8, columns=(), **changes):
    def block(name, settings):
        return [f"{name} START", *(f"   {k} = {v}" for k, v in settings.items()), f"{name} END", ""]

    def listing(name, rows):
        size = block(name, {"ListNrRows": len(rows)})
        return [*size, f"{name} START_LIST\t# Do not edit!", *rows, f"{name} END_LIST", ""]

    clock = zip(("Year", "Month", "Day", "Hour", "Min", "Sec"), START.timetuple(), strict=False)
    settings = {"DataByteOrder": "INTEL", "DataSampOrder": "SAMP", "AmplifierInfo": ""}
    settings |= {"FileVersion": 800, "DataFormat": 6 if version > 7 else "FLOAT", "NumTrials": 1}
    settings |= {"NumSamples": data.shape[1], "NumChannels": len(data), "StartMillisec": 0}
    settings |= {f"Start{part}": value for part, value in clock}
    settings |= {"SampleTimeUsec": 1e6 / rate, "SampleFreqHz": rate} | changes
    header = block("DATA_PARAMETERS", settings)
    header += block("DEVICE_PARAMETERS", {"DataUnit": "uV", "NumChanThisGroup": len(labels)})
    header += listing("CHAN_IN_FILE", list(map(str, columns))) if columns else []
    sensors = ["", *listing("LABELS", labels)]
    samples = [round(time * rate) for time, _ in notes]
    events = listing("NUMBER_LIST", [f"{n} 0 1 -1 {n} {n} 0 0 0 0 0" for n in samples])
    events += listing("REMARK_LIST", [text for _, text in notes])
    texts = {"a.cdt.dpa": header + sensors, "a.cdt.cef": events}
    if version == 7:
        texts = {"a.dap": header, "a.rs3": sensors, "a.cef": events}
    for name, lines in texts.items():
        (folder / name).write_text("\n".join(lines), "utf-8")
    path = folder / ("a.dat" if version == 7 else "a.cdt")
    path.write_bytes(
        (data if settings["DataSampOrder"] == "CHAN" else data.T).astype("<f4").tobytes()
    )
    return path


def mef(folder, labels, data, rate=RATE, notes=(), *, pause=None, password=""):
    """`pause` is (the sample that follows it, its seconds)."""
    from pymef.mef_session import MefSession

    path, zero = folder / "a.mefd", round(START.replace(tzinfo=UTC).timestamp() * 1e6)
    parts = (
        [(0, pause[0], 0), (pause[0], data.shape[1], pause[1])]
        if pause
        else [(0, data.shape[1], 0)]
    )
    session = MefSession(str(path), password, read_metadata=False, new_session=True)
    keys = (password, password and password + "2")
    for place, (label, row) in enumerate(zip(labels, data, strict=True)):
        for segment, (first, last, delay) in enumerate(parts):
            times = [zero + round((sample / rate + delay) * 1e6) for sample in (first, last)]
            facts = {"sampling_frequency": rate, "units_conversion_factor": 0.1}
            facts |= {"units_description": "uV", "start_sample": first}
            facts |= {"acquisition_channel_number": place}
            zone = {"GMT_offset": 0, "recording_time_offset": 0}
            session.write_mef_ts_segment_metadata(label, segment, *keys, *times, facts, zone)
            session.write_mef_ts_segment_data(
                label, segment, *keys, int(rate), _steps(row[first:last], "<i4")
            )
    if notes:
        records = [{"type": "Note", "time": zero + round(t * 1e6), "text": n} for t, n in notes]
        session.write_mef_records(*keys, zero, times[1], 0, records)
    return path


def nwb(folder, labels, data, rate=RATE, notes=(), *, times=None):
    import h5py

    with h5py.File(folder / "a.nwb", "w") as file:
        file["session_start_time"] = f"{START.isoformat()}+01:00"
        table = file.create_group("general/extracellular_ephys/electrodes")
        table["id"], table["label"] = range(len(labels)), list(labels)[::-1]
        series = file.create_group("acquisition/EEG")
        series.attrs["neurodata_type"] = "ElectricalSeries"
        series["data"], series["electrodes"] = _steps(data.T, "<i2"), range(len(labels))[::-1]
        series["data"].attrs.update({"conversion": 1e-7, "unit": "volts"})
        series["electrodes"].attrs["table"] = table.ref
        if times is None:
            series["starting_time"] = 0.0
            series["starting_time"].attrs["rate"] = rate
        else:
            series["timestamps"] = times
        remarks = file.create_group("acquisition/notes")
        remarks.attrs["neurodata_type"] = "AnnotationSeries"
        remarks["timestamps"], remarks["data"] = [t for t, _ in notes], [n for _, n in notes]
    return folder / "a.nwb"
