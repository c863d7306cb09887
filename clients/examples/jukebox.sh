#!/bin/sh
# For "rfidctl watch --exec": plays ~/Music/cards/ID while that card lies on the reader.
# ID is a folder, or a link to a folder or file.
set -eu

music=$HOME/Music/cards/$RFID_ID
pid_file=${RUNTIME_DIRECTORY:-$XDG_RUNTIME_DIR}/jukebox.$RFID_READER.pid

if [ -f "$pid_file" ]; then
    kill "$(cat "$pid_file")" || true
    rm "$pid_file"
fi
if [ "$RFID_EVENT" = arrived ] && [ -e "$music" ]; then
    # In the background, so that this script ends and the removal can be handled. With --idle, mpv
    # stays after the last track, so its process ID is still its own when the card is lifted.
    mpv --no-video --no-terminal --idle=yes "$music" &
    echo $! >"$pid_file"
elif [ "$RFID_EVENT" = arrived ]; then
    echo "This card has no music. Create $music"
fi
