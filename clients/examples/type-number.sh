#!/bin/sh
# For "rfidctl watch --exec": types each tag's number and Enter into the focused window.
set -eu

[ "$RFID_EVENT" = arrived ] || exit 0
# The printed number of an EM4100, or else what many USB readers type, or else the ID.
number=${RFID_DEZ10:-${RFID_UID32_LE:-$RFID_ID}}

if [ -n "${WAYLAND_DISPLAY-}" ]; then
    # On a machine with no keyboard, the window needs a moment to notice the one that wtype adds.
    wtype -s 200 "$number" -k Return
else
    xdotool type --clearmodifiers "$number"
    xdotool key Return
fi
