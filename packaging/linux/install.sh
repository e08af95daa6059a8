#!/bin/sh
# Adds this folder's IED Viewer to the user's menu and opens EDF files with it. Needs no root.
# `install.sh --remove` undoes it. Reviews and settings are never touched.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/ied-viewer.desktop
types=$data/mime/packages/ied-viewer.xml
icon=$data/icons/hicolor/512x512/apps/ied-viewer.png
link=$HOME/.local/bin/ied-viewer

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$types" "$icon"
    [ ! -L "$link" ] || rm "$link"
else
    for file in "$entry" "$types" "$icon" "$link"; do mkdir -p "$(dirname "$file")"; done
    program=$(printf '%s' "$here/ied-viewer" | sed 's/[&|\\]/\\&/g')
    sed "s|@PROGRAM@|$program|" "$here/ied-viewer.desktop" > "$entry"
    cp "$here/ied-viewer.xml" "$types"
    cp "$here/_internal/ied_viewer/resources/icon.png" "$icon"
    ln -sf "$here/ied-viewer" "$link"
    echo "IED Viewer is in your menu. Keep this folder where it is."
fi
! command -v update-mime-database >/dev/null || update-mime-database "$data/mime"
! command -v update-desktop-database >/dev/null || update-desktop-database "$data/applications"
