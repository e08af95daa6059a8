"""Make the docs' pictures from simulated EEG.

usage: xvfb-run -s "-screen 0 1920x1080x24 -dpi 96" python benchmarks/screenshots.py
"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog
from speed.keys import idle

from ied_viewer import Status, open_recording
from ied_viewer.gui.app import Application
from ied_viewer.gui.task import Task
from ied_viewer.simulate import simulate, write_edf

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def settle(window):
    idle(700)
    while any(task.running for task in window.findChildren(Task)):
        idle(700)
    window.workspace.banner.dismiss()
    idle(700)


def save(widget, name):
    IMAGES.mkdir(exist_ok=True)
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    image.save(str(IMAGES / f"{name}.png"), quality=0)


def save_panel(window, title):
    panels = window.workspace.panels
    panels.toggle(title)
    settle(window)
    save(panels.panel(title), title.lower())
    panels.toggle(title)


def scalp(window):
    window.open_demo()
    workspace = window.workspace
    session, review = workspace.session, workspace.review
    review.view_as("first", blind=False)
    workspace.detection.detect()
    settle(window)
    for verdict in (9, 9, Status.ACCEPTED, 8, 9):
        review.decide(verdict)
    settle(window)
    save(window, "window")
    save_panel(window, "Clusters")
    save_panel(window, "Averages")
    marks = session.case.marks()
    for name, strictness in (("first", 0.8), ("second", 0.97)):
        opinions = [
            Status.ACCEPTED if m.confidence > strictness else Status.REJECTED for m in marks
        ]
        session.review.import_marks(
            [
                replace(m, status=s, score=None, reviewer=name)
                for m, s in zip(marks, opinions, strict=True)
            ]
        )
    review.view_as("adjudicator", blind=False)
    save_panel(window, "Agreement")
    for detector in ("nnmf", "scfa"):
        workspace.detection.run(detector)
        settle(window)
    save_panel(window, "Compare")
    workspace.detection.select("tca-sca")
    workspace.detection.choose()
    idle(300)
    save(dialog := window.findChild(QDialog), "detectors")
    dialog.reject()


def write_positions(path):
    """Made-up MNI positions, with each shaft running inwards from the side that it is named for."""
    contacts = [c for c in open_recording(path).eeg_channels() if c.contact]
    shafts = list(dict.fromkeys(channel.contact[0] for channel in contacts))
    lines = ["name\tx\ty\tz"]
    for channel in contacts:
        shaft, number = channel.contact
        x = (18 + 4 * number) * (1 if shaft.startswith("R") else -1)
        lines.append(f"{channel.name}\t{x}\t{5 - 9 * shafts.index(shaft)}\t-15")
    path.with_name("sub-1_space-MNI305_electrodes.tsv").write_text("\n".join(lines))


def depth(window, folder):
    write_edf(
        simulate("intracranial", 4, 1, lags=(0, 0.02, 0.04)), path := folder / "sub-1_ieeg.edf"
    )
    write_positions(path)
    window.open_file(path)
    window.workspace.panels.panel("Localisation").fit.click()
    settle(window)
    window.workspace.review.advance(1, unreviewed=True)
    save_panel(window, "Localisation")
    save_panel(window, "Propagation")
    save_panel(window, "Contacts")


def main():
    with tempfile.TemporaryDirectory() as home:
        os.environ["IED_VIEWER_HOME"] = home
        application = Application()
        window = application.window
        window.setGeometry(0, 0, 1440, 860)
        window.show()
        scalp(window)
        depth(window, Path(home))
        window.close()


if __name__ == "__main__":
    main()
