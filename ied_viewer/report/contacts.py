"""The count by contact: a table, heat maps of the shafts, and the brain."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.collections import PatchCollection, PolyCollection
from matplotlib.image import AxesImage
from matplotlib.patches import Circle

from ied_viewer.analysis.brain.anatomy import Anatomy
from ied_viewer.analysis.brain.picture import VIEWS, dot_radius, draw_brain
from ied_viewer.analysis.contacts import MEASURES, Contact, busiest_first, contact_rows
from ied_viewer.analysis.maps import level_colours
from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.anatomy.choice import AnatomyChoice
from ied_viewer.exchange.anatomy.loading import load_anatomy
from ied_viewer.recording import Recording
from ied_viewer.report.document import WIDTH, Column, Document
from ied_viewer.report.sheet import FAINT, HIGHLIGHT, MARGIN, RULE, SMALL, Sheet
from ied_viewer.report.wording import counted, figure, share

_COLUMNS = (
    Column("Contact", 40),
    *(Column(title, 30, "right") for title in ("Spikes", "A minute", "Median µV", "Leads")),
)
_MOST_LISTED = 20
_TINY = 5.5
_ROW, _LABEL = 3.2, 11.0
_ROWS_A_BLOCK = 32
_VIEWS = (
    ("Left lateral", "Right lateral", "Inferior"),
    ("Left medial", "Right medial", "Superior"),
)
_VIEW_HEIGHT = 52.0
_PIXELS_A_MM = 10


def add_contacts(
    document: Document, recording: Recording, contacts: Sequence[Contact], choice: AnatomyChoice
) -> None:
    active = busiest_first(contacts)
    if not active:
        return
    document.heading("Count by contact", following=30)
    document.table(_COLUMNS, map(_cells, active[:_MOST_LISTED]))
    more = f" The table has the first {_MOST_LISTED}." if active[_MOST_LISTED:] else ""
    document.caption(
        f"Discharges show on {len(active)} of {counted(len(contacts), 'contact')}.{more} Each "
        "counts on every contact that shows it, and the one where it peaks first leads it. "
        "Amplitudes are from peak to peak at 1–70 Hz, as recorded."
    )
    _add_heat_maps(document, contacts)
    try:
        anatomy = load_anatomy(recording, choice)
    except IedViewerError:  # its message names files, and those may name the patient
        detail = "The positions or the surface cannot be used. The Contacts panel says why."
        document.banner("The brain is not drawn", detail, HIGHLIGHT)
        return
    if anatomy:
        _add_brain(document, anatomy, MEASURES["Spike rate"].of(contacts))


def _cells(contact: Contact) -> tuple[str, ...]:
    leads = f"{contact.leads:,} ({share(contact.leads, contact.count)})"
    size = figure(contact.amplitude or 0)
    return contact.name, f"{contact.count:,}", figure(contact.per_minute), size, leads


def _add_heat_maps(document: Document, contacts: Sequence[Contact]) -> None:
    rows, width = list(contact_rows(contacts).items()), WIDTH / len(MEASURES)
    places = max(max(row) for _, row in rows) + 1
    cell = min((width - _LABEL - 2) / places, 6)
    square = np.array([(0, 0), (cell, 0), (cell, _ROW), (0, _ROW)])
    for first in range(0, len(rows), _ROWS_A_BLOCK):
        block = rows[first : first + _ROWS_A_BLOCK]
        top, sheet = document.reserve(len(block) * _ROW + 16) + 9, document.sheet
        for number, (title, measure) in enumerate(MEASURES.items()):
            left, values = MARGIN + number * width + _LABEL, measure.of(contacts)
            limit = max(values.values()) or 1
            sheet.text(left, top - 5.5, title, SMALL, bold=True)
            for place in range(0, places, 1 if cell > 3 else 2):
                sheet.text(
                    left + (place + 0.5) * cell, top - 1.5, f"{place + 1}", _TINY, align="center"
                )
            squares, levels = [], []
            for line, (shaft, row) in enumerate(block):
                y = top + line * _ROW
                sheet.text(left - 1, y + _ROW / 2, shaft, _TINY, align="right", width=_LABEL)
                squares += [np.add(square, (left + place * cell, y)) for place in row]
                levels += [values[name] / limit for name in row.values()]
            colours = level_colours(np.array(levels)) / 255
            drawn = PolyCollection(squares, facecolors=colours, edgecolors=RULE, linewidths=0.4)
            sheet.axes.add_collection(drawn, autolim=False)
            label = f"{limit:,}" if isinstance(limit, int) else figure(limit)
            _draw_scale(sheet, left, top + len(block) * _ROW + 3, f"{label} {measure.unit}")


def _add_brain(document: Document, anatomy: Anatomy, rates: Mapping[str, float]) -> None:
    limit, width = max(rates.values()), WIDTH / len(_VIEWS[0])
    levels = {name: rate / limit for name, rate in rates.items()}
    document.heading("Spike rate on the brain", following=len(_VIEWS) * _VIEW_HEIGHT + 30)
    if anatomy.warnings:
        document.banner("Read these views with care", " ".join(anatomy.warnings), HIGHLIGHT)
    for titles in _VIEWS:
        top = document.reserve(_VIEW_HEIGHT)
        for place, title in enumerate(titles):
            _draw_view(document.sheet, MARGIN + place * width, top, width, title, anatomy, levels)
    y = document.reserve(5) + 2.5
    _draw_scale(document.sheet, MARGIN + 3, y, f"{figure(limit)} a minute")
    document.caption(
        f"{anatomy.description}. The cortex is see-through: a lateral view has all the contacts "
        "of its hemisphere, and a medial view those within 40 mm of the midline. L and R are the "
        "patient's left and right, A is anterior and P posterior. Small open circles have no "
        "signal."
    )


def _draw_view(
    sheet: Sheet,
    x: float,
    y: float,
    width: float,
    title: str,
    anatomy: Anatomy,
    levels: Mapping[str, float],
) -> None:
    view, (left, top), (across, down) = VIEWS[title], (x + 6, y + 6), (width - 12, _VIEW_HEIGHT - 8)
    size = round(across * _PIXELS_A_MM), round(down * _PIXELS_A_MM)
    picture = draw_brain(anatomy, levels, view, size)
    image = AxesImage(sheet.axes, origin="upper", interpolation="none")
    image.set_data(picture.pixels)
    sheet.axes.set_autoscale_on(False)
    image.set_extent((left, left + across, top + down, top))
    sheet.axes.add_image(image)
    circles = [
        Circle(
            (left + dot.x / _PIXELS_A_MM, top + dot.y / _PIXELS_A_MM),
            dot_radius(dot.level) * picture.pixels_per_mm / _PIXELS_A_MM,
            facecolor="none" if dot.level is None else level_colours(np.array(dot.level)) / 255,
            edgecolor=FAINT,
            linewidth=0.25,
        )
        for dot in picture.dots
    ]
    if circles:
        sheet.axes.add_collection(PatchCollection(circles, match_original=True), autolim=False)
    sheet.box(x + 1, y, width - 2, _VIEW_HEIGHT - 1.5, "none", RULE)
    sheet.text(x + width / 2, y + 3, title, SMALL, align="center", bold=True)
    for letter, edge in zip(view.letters, (x + 4, x + width - 4), strict=False):
        sheet.text(edge, top + down / 2, letter, SMALL, align="center", bold=True)


def _draw_scale(sheet: Sheet, x: float, y: float, largest: str) -> None:
    sheet.text(x - 1, y, "0", SMALL, FAINT, align="right")
    for step, colour in enumerate(level_colours(np.linspace(0, 1, 10)) / 255):
        sheet.box(x + 2 * step, y - 1, 2, 2, colour)
    sheet.text(x + 21, y, largest, SMALL, FAINT)
