# shellcheck shell=bash
# ./dev demo and ./dev run: the daemon and "rfidctl watch" on a bus of their own.

children=()
declare -A simulator_input

end_session() {
    trap '' INT TERM HUP
    local index
    for ((index = ${#children[@]} - 1; index >= 0; index--)); do
        kill "${children[index]}" 2>/dev/null || true
        wait "${children[index]}" || true
    done
    rm -rf "$work"
}

# await WHAT COMMAND...
await() {
    local what=$1 deadline=$((SECONDS + 40))
    shift
    until "$@"; do
        if ((SECONDS > deadline)); then
            echo "dev: gave up waiting for $what" >&2
            tail -n 20 "$work"/*.log >&2
            exit 1
        fi
        sleep 0.1
    done
}

start_bus() {
    programs=$(cd "$RFIDD_BUILD" && pwd)
    work=$(mktemp -d /tmp/rfidd-XXXXXX)
    trap end_session EXIT
    trap 'exit 0' INT TERM HUP
    export DBUS_SESSION_BUS_ADDRESS=unix:path=$work/bus
    # In a session of its own, so that Ctrl-C does not take the bus from under the daemon.
    setsid dbus-daemon --session --nofork --address="$DBUS_SESSION_BUS_ADDRESS" 2>"$work/bus.log" &
    children+=($!)
    await "the bus" test -S "$work/bus"
    touch "$work/rfidd.conf"
}

start_daemon() {
    "$programs/daemon/rfidd" --session --config "$work/rfidd.conf" --state-dir "$work/state" "$@" &
    children+=($!)
    await "the daemon" gdbus wait --session --timeout 1 org.rfidd
}

start_watch() {
    "$programs/clients/rfidctl/rfidctl" --session watch &
    children+=($!)
}

# reader_has NAME PROPERTY TEXT
reader_has() {
    [[ $(gdbus call --session --dest org.rfidd --object-path "/org/rfidd/reader/$1" \
        --method org.freedesktop.DBus.Properties.Get org.rfidd.Reader1 "$2" 2>&1) == *"$3"* ]]
}

reader_lacks() {
    ! reader_has "$@"
}

# start_simulator NAME DRIVER
start_simulator() {
    local input
    mkfifo "$work/$1"
    "$programs/simulator/rfid-sim" "$2" --link "$work/$1.tty" <"$work/$1" >"$work/$1.log" 2>&1 &
    children+=($!)
    exec {input}>"$work/$1"
    simulator_input[$1]=$input
    await "the simulated $2" test -e "$work/$1.tty"
    printf '[reader %s]\nDevice=%s\nDriver=auto\n' "$1" "$work/$1.tty" >>"$work/rfidd.conf"
}

simulate() {
    echo "${*:2}" >&"${simulator_input[$1]}"
}

narrate() {
    printf '\n# %s\n' "$*"
}

# place READER TYPE ID
place() {
    simulate "$1" place "$2" "$3"
    await "tag $3" reader_has "$1" Tags "$3"
}

# tap READER TYPE ID. The pauses are for the person watching.
tap() {
    place "$@"
    sleep 0.7
    simulate "$1" remove
    await "tag $3 to go" reader_lacks "$1" Tags "$3"
    sleep 0.3
}

tell_how_to_connect() {
    narrate "Running until Ctrl-C. To try in another terminal:"
    cat <<END
export DBUS_SESSION_BUS_ADDRESS=$DBUS_SESSION_BUS_ADDRESS
$(printf %q "$programs/clients/rfidctl/rfidctl") --session list
busctl --user tree org.rfidd
busctl --user call org.rfidd /org/rfidd org.rfidd.Manager1 WaitForTag 'ua{sv}' 20000 0
END
}

demo() {
    local name
    start_bus
    start_simulator front lf1s
    start_simulator desk tagtracer
    start_simulator gate rwd-qt
    start_simulator nfc pn532
    narrate "Four simulated readers are plugged in, and the daemon finds out what each one is."
    start_daemon 2>"$work/rfidd.log"
    start_watch
    for name in front desk gate nfc; do
        await "reader $name" reader_has $name State "'ready'"
    done

    narrate "A tag is held to each in turn."
    tap front em4100 01026F6C3A
    tap desk em4x50 1A2B3C4D
    tap gate hitag1 04A1B2C3

    narrate "A sticker on the PN532 gets a URI for phones, which is then read back."
    place nfc ntag 04AD717A836480
    "$programs/clients/rfidctl/rfidctl" --session ndef write -r nfc --uri https://example.org
    "$programs/clients/rfidctl/rfidctl" --session ndef -r nfc
    tap nfc mifare-classic 8A4CB512

    narrate "The front reader is unplugged, and plugged in again."
    simulate front unplug
    await "the reader to go" reader_lacks front Name "'front'"
    sleep 1
    simulate front plug
    await "the reader to return" reader_has front State "'ready'"
    tap front em4100 3501D5CBEE

    if [ $# = 0 ]; then
        narrate "That is all. \"./dev demo --keep\" stays up for your own commands."
        return
    fi
    narrate "A tag with memory is left on the front reader."
    place front hitag-s 311E4572
    tell_how_to_connect
    cat <<END
busctl --user introspect org.rfidd /org/rfidd/reader/front org.rfidd.Reader1
busctl --user call org.rfidd /org/rfidd/reader/front/tag_311E4572 org.rfidd.Memory1 Read 'uua{sv}' 4 2 0
echo place em4x50 1A2B3C4D >$work/desk
echo remove >$work/desk

END
    wait -n "${children[@]}"
}

# The daemon's log stays on the terminal, as it says why a port does not work.
run_reader() {
    start_bus
    [ -e "$1" ] || narrate "$1 is not there yet; waiting for it to be plugged in."
    start_daemon --reader "auto:$1"
    tell_how_to_connect
    narrate "Hold a tag to the reader."
    start_watch
    wait -n "${children[@]}"
}
