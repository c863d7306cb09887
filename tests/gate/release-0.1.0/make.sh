#!/bin/sh
# Writes the databases and the export in this directory. Usage: make.sh RFID-GATE-OF-0.1.0
# The last revocation and its audit entry are left in the write-ahead logs only.
set -eu
program=$1
cd "$(dirname "$0")"
state=$(mktemp -d)
trap 'rm -r "$state"' EXIT
gate() {
    TZ=Europe/Berlin "$program" --session --config /dev/null --state-dir "$state" "$@"
}

gate add 0040856634 'Jürgen Groß' --from 2020-01-02 --until 2030-06-30 --doors front
gate add 3501D5CBEE 'Whole ID' --until '2030-06-30 18:00' --schedule 'Mon-Fri 08:00-18:00'
gate add 001,00002 'Two halves'
gate add 21A5B473 Hitag
gate add 802A802A802A802A802A802A802A802A MCRF200
gate add 0x0001000001 'Revoked last'

# An open read transaction keeps the logs from being moved into the files.
mkfifo "$state/commands" "$state/answers"
sqlite3 "$state/badges.db" <"$state/commands" >"$state/answers" &
reader=$!
exec 3>"$state/commands" 4<"$state/answers"
echo "ATTACH '$state/audit.db' AS audit; BEGIN; SELECT count(*) FROM badges, entries;" >&3
read -r _ <&4
gate revoke 0x0001000001
gate export >export.csv
gate list --json >list.json
for file in badges.db badges.db-wal audit.db audit.db-wal; do
    gzip -9 --no-name <"$state/$file" >"$file.gz"
done
exec 3>&-
wait "$reader"
