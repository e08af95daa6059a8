"""The one table of commands. The menus, the keys and the help are all made from it."""

from typing import NamedTuple

from PySide6.QtGui import QKeySequence

from ied_viewer.review import SCORE_MEANINGS, Status


class Command(NamedTuple):
    """`target` is `group.method`; the `window` group works with no recording open.

    Qt shows Ctrl as Cmd on macOS. `repeats` says whether holding the key repeats the command.
    """

    text: str
    target: str
    keys: tuple[str, ...] = ()
    arguments: tuple[object, ...] = ()
    repeats: bool = False

    @property
    def shown_keys(self) -> str:
        native = QKeySequence.SequenceFormat.NativeText
        return " or ".join(QKeySequence(key).toString(native) for key in self.keys)


# Each menu is a list of sections.
MENUS: dict[str, list[list[Command]]] = {
    "&File": [
        [
            Command("Open…", "window.ask_to_open", ("Ctrl+O",)),
            Command("Open a folder…", "window.ask_to_open_folder", ("Ctrl+Shift+O",)),
            Command("Open the demo", "window.open_demo"),
            Command("Close the recording", "window.close_recording", ("Ctrl+W",)),
        ],
        [
            Command("Worklist, or back to the recording", "worklist.toggle", ("Ctrl+B",)),
            Command("Next recording", "worklist.step", ("F3", "Ctrl+PgDown"), (1,)),
            Command("Previous recording", "worklist.step", ("Shift+F3", "Ctrl+PgUp"), (-1,)),
        ],
        [
            Command("Import marks, spans or a review…", "files.ask_to_import", ("Ctrl+I",)),
            Command("Export…", "files.ask_to_export", ("Ctrl+E",)),
            Command("Report…", "files.ask_to_report", ("Ctrl+P",)),
            Command("Save this page as PNG or PDF…", "files.ask_to_save_page", ("Ctrl+Shift+P",)),
        ],
        [Command("Quit", "window.close", ("Ctrl+Q",))],
    ],
    "Re&cording": [
        [
            Command("Channels…", "display.edit_channels"),
            Command("Text encoding…", "window.ask_for_encoding"),
            Command("Details and notes…", "display.show_details"),
        ],
    ],
    "&Go": [
        [
            Command("Next page", "display.turn", ("Right",), (1,), True),
            Command("Previous page", "display.turn", ("Left",), (-1,), True),
            Command("One second on", "display.nudge", ("Shift+Right",), (1,), True),
            Command("One second back", "display.nudge", ("Shift+Left",), (-1,), True),
            Command("First page", "display.jump", ("Home",), (0,)),
            Command("Last page", "display.jump", ("End",), (1,)),
            Command("Channels below", "display.scroll", ("PgDown",), (1,), True),
            Command("Channels above", "display.scroll", ("PgUp",), (-1,), True),
        ],
        [
            Command("Start or stop auto-paging", "pager.toggle", ("P",), (1,)),
            Command("Auto-page backwards", "pager.toggle", ("Shift+P",), (-1,)),
            Command("Auto-page faster", "pager.step_speed", ("+", "="), (1,)),
            Command("Auto-page slower", "pager.step_speed", ("-",), (-1,)),
        ],
        [
            Command("Go to a time…", "display.ask_for_time", ("Ctrl+G",)),
            Command("Back to before the jump", "display.retrace", ("Alt+Left", "Back"), (-1,)),
            Command("Forward again", "display.retrace", ("Alt+Right", "Forward"), (1,)),
        ],
    ],
    "&Detect": [
        [
            Command("Detect", "detection.detect", ("Ctrl+D",)),
            Command("Detect in all of the worklist", "worklist.detect_all"),
            Command("Learn from my review", "detection.learn", ("Ctrl+L",)),
            Command("Cancel", "detection.cancel", ("Esc",)),
            Command("Detectors and their settings…", "detection.choose", ("Ctrl+Shift+D",)),
        ],
        [
            Command("Use your own model for auto…", "detection.ask_for_default_model"),
            Command("Use the shipped model for auto", "detection.use_as_default", (), (None,)),
        ],
        [
            Command("Apply a saved model…", "detection.ask_to_apply_model"),
            Command("Save the model…", "detection.ask_to_save_model"),
            Command("Show the model's factors…", "detection.show_factors"),
            Command("Show or hide estimated intracranial traces", "detection.toggle_estimates"),
        ],
    ],
    "&Review": [
        [
            Command("Undo", "review.undo", ("Ctrl+Z",)),
            Command("Redo", "review.redo", ("Ctrl+Shift+Z", "Ctrl+Y")),
        ],
        [
            Command("Next unreviewed mark", "review.advance", ("Space",), (1, True), True),
            Command(
                "Previous unreviewed mark", "review.advance", ("Shift+Space",), (-1, True), True
            ),
            Command("Next mark", "review.advance", (".",), (1, False), True),
            Command("Previous mark", "review.advance", (",",), (-1, False), True),
            Command("Select the whole run", "review.select_run", ("G",)),
            Command("Select all listed marks", "review.select_listed", ("Ctrl+A",)),
        ],
        [
            Command("Accept", "review.decide", ("A",), (Status.ACCEPTED,)),
            Command("Reject", "review.decide", ("R",), (Status.REJECTED,)),
            Command("Back to unreviewed", "review.decide", ("U",), (Status.CANDIDATE,)),
            Command("Note, or edit the span…", "review.ask_for_note", ("N",)),
            Command("Delete the mark or span", "review.delete", ("Del", "Backspace")),
        ],
        [
            Command(f"Score {score}: {meaning}", "review.decide", (str(score),), (score,))
            for score, meaning in SCORE_MEANINGS.items()
        ],
        [
            Command(
                "Mark a seizure, artefact, stage or comment…", "span_pointer.ask_to_add", ("S",)
            ),
            Command("Start or end a long span", "span_pointer.begin_or_end", ("Shift+S",)),
            Command("Next span", "spans.advance", ("]",), (1,), True),
            Command("Previous span", "spans.advance", ("[",), (-1,), True),
        ],
        [Command("Reviewer and blind pass…", "review.ask_for_reviewer")],
    ],
    "&View": [
        [
            Command("Larger traces", "display.step_gain", ("Up",), (-1,), True),
            Command("Smaller traces", "display.step_gain", ("Down",), (1,), True),
            Command("Longer page", "display.step_page", ("Ctrl+Right",), (1,)),
            Command("Shorter page", "display.step_page", ("Ctrl+Left",), (-1,)),
            Command("More channels on screen", "display.step_rows", ("Ctrl+Down",), (-1,)),
            Command("Fewer channels on screen", "display.step_rows", ("Ctrl+Up",), (1,)),
            Command("Zoom into the strip", "overview.zoom", ("Ctrl++", "Ctrl+="), (1,), True),
            Command("Zoom out of the strip", "overview.zoom", ("Ctrl+-",), (-1,), True),
        ],
        [
            Command("Next montage", "display.step_montage", ("M",), (1,)),
            Command("Previous montage", "display.step_montage", ("Shift+M",), (-1,)),
            Command("Edit montages…", "display.edit_montages"),
            Command("Show the hidden channels", "display.show_hidden"),
            Command("Give all channels the same gain and filters", "display.reset_single_traces"),
        ],
        [
            Command("Hide or show marks and notes", "display.toggle_clean", ("H",)),
            Command("Hide or show the patient", "window.switch_patient_details", ("Ctrl+Shift+H",)),
            Command("Calibrate the screen…", "display.calibrate"),
            Command("Light or dark", "window.switch_theme", ("Ctrl+T",)),
        ],
    ],
    "&Panels": [
        [
            Command(title, "panels.toggle", (f"Ctrl+{number}",), (title,))
            for number, title in enumerate(
                (
                    *("Marks", "Selected mark", "Clusters", "Trend"),
                    *("Localisation", "Propagation", "Agreement", "Contacts", "Averages"),
                ),
                start=1,
            )
        ],
        [
            Command("Compare", "panels.toggle", ("Ctrl+Shift+C",), ("Compare",)),
            Command("Spans", "panels.toggle", ("Ctrl+0",), ("Spans",)),
            Command("Voltage map", "panels.toggle", ("V",), ("Voltage map",)),
        ],
    ],
    "&Help": [
        [
            Command("Keys and mouse", "window.show_help", ("F1", "?")),
            Command("About IED Viewer", "window.show_about"),
        ]
    ],
}

MOUSE = {
    "Click a mark": "Select it",
    "Shift+click a trace": "Add a mark on the nearest peak",
    "Shift+drag a mark": "Move it to another peak or channel",
    "Drag on the traces": "Measure µV and ms; S then makes the stretch a span",
    "Click a span's band": "Select it; a double-click edits it",
    "Right-click a name": "Hide the channel, mark it bad, or give it its own gain and filters",
    "Wheel on the strip": "Zoom; move with Shift",
    "Wheel": "Scroll through channels; through time with Shift, or if all fit",
}
