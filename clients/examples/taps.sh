#!/bin/sh
# Prints each tag that is presented to any reader, using only busctl.
# Usage: taps.sh [--session]
set -eu

bus=--system
if [ "${1-}" = --session ]; then
    bus=--user
fi

# "busctl monitor" needs root on the system bus, so ask for one tag after another. A timeout of 0
# means no limit, and "fresh" leaves out a tag that was lying there already.
while true; do
    if ! answer=$(busctl "$bus" --timeout=infinity call org.rfidd /org/rfidd org.rfidd.Manager1 \
        WaitForTag 'ua{sv}' 0 1 fresh b true); then
        # The daemon has stopped, and busctl has said so. Try again until it is back.
        sleep 1
        continue
    fi
    # The answer is: oss "/org/rfidd/reader/NAME/tag_ID" "TYPE" "ID"
    echo "$answer" | tr -d '"' | {
        read -r _ path type id
        # In a path, the "-", "." and "_" of a name are spelled in hex.
        reader=$(echo "$path" | cut -d/ -f5 | sed 's/_2d/-/g; s/_2e/./g; s/_5f/_/g')
        echo "$reader $type $id"
    }
done
