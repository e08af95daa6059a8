# The PyInstaller recipe for Linux, Windows and macOS. Windows and macOS are untested.
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

here = Path(SPECPATH)
root = here.parent
icon = str(root / "resources" / "icon.png")
package = root / "ied_viewer"
# Detectors and panels are imported by name, and MNE imports its parts lazily.
own = [".".join(p.relative_to(root).with_suffix("").parts) for p in package.rglob("*.py")]
lazy = [
    name
    for library in ("mne", "tensorly")
    for name in collect_submodules(library, lambda name: "tests" not in name.split("."))
]
template = Path(find_spec("nilearn").origin).parent / "datasets" / "data" / "fsaverage5"
analysis = Analysis(
    [str(here / "launcher.py")],
    pathex=[str(root)],
    hiddenimports=[*(n.removesuffix(".__init__") for n in own), *lazy, "matplotlib.backends.backend_pdf"],
    datas=[
        (str(root / "resources"), "ied_viewer/resources"),
        *((str(template / f"pial_{side}.gii.gz"), "ied_viewer/resources/fsaverage5") for side in ("left", "right")),
        *collect_data_files("mne"),
        *collect_data_files("anyascii", include_py_files=True),
        *copy_metadata("ied-viewer"),
    ],
    excludes=["torch", "distributed", "dask", "tkinter", "pytest", "hypothesis", "mypy", "IPython", "nilearn", "pandas"],
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf"]}},
    # Numba keeps compiled kernels only for functions whose source it can find.
    module_collection_mode={"ied_viewer": "py"},
)
archive = PYZ(analysis.pure)


def executable(name, console):
    chosen = None if sys.platform == "linux" else icon
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=chosen)


programs = [executable("ied-viewer", console=True)]
if sys.platform != "linux":  # there, a program has either a console or none
    programs.insert(0, executable("IED Viewer", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="ied-viewer")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="IED Viewer.app",
        icon=icon,
        version=version("ied-viewer"),
        info_plist={
            "CFBundleExecutable": "IED Viewer",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "EEG recording",
                    "CFBundleTypeExtensions": ["edf", "bdf"],
                    "CFBundleTypeRole": "Viewer",
                }
            ],
        },
    )
