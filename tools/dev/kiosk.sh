# shellcheck shell=bash disable=SC2154
# ./dev demo kiosk: the screen, the gate and a simulated reader. It builds on session.sh, which sets
# $programs and $work.

start_kiosk() {
    start_bus
    local gate=("$programs/clients/gate/rfid-gate" --session --config "$work/gate.conf"
        --state-dir "$work/gate")
    start_simulator front lf1s
    start_daemon 2>"$work/rfidd.log"
    printf '%s\n' '[door front]' Reader=front Mode=toggle SessionSeconds=120 SlowAfter=1000 \
        >"$work/gate.conf"
    printf '%s\n' '[texts]' 'title=Example makerspace' >"$work/screen.conf"
    "${gate[@]}" import clients/gate/system/members.csv >"$work/import.log" 2>&1

    "${gate[@]}" run 2>"$work/gate.log" &
    children+=($!)
    "$programs/clients/screen/rfid-screen" --session --config "$work/screen.conf" --port 0 \
        2>"$work/screen.log" &
    children+=($!)
    await "the screen" grep -qs "rfid-gate is running" "$work/screen.log"
    await "the reader" reader_has front State "'ready'"
}

# act_at_kiosk KEY
act_at_kiosk() {
    case $1 in
    1)
        echo "The key holder taps."
        tap front em4100 01026F6C3A
        ;;
    2)
        echo "The trial member taps."
        tap front em4100 3501D5CBEE
        ;;
    3)
        echo "A stranger taps."
        tap front em4100 0F00A1B2C3
        ;;
    4)
        echo "The reader is unplugged for a moment."
        simulate front unplug
        await "the reader to go" reader_lacks front Name "'front'"
        sleep 3
        simulate front plug
        await "the reader to return" reader_has front State "'ready'"
        ;;
    esac
}

demo_kiosk() {
    local key
    start_kiosk
    narrate "Open $(sed -n 's/^Serving //p' "$work/screen.log") in a browser. Ctrl-C ends the demo."
    if [ -t 0 ]; then
        cat <<'END'
Press a key here:
  1  The key holder's badge starts a session of two minutes, or ends it
  2  A badge that has expired
  3  A stranger's badge
  4  Unplug the reader for a moment

END
        while read -rsn 1 key; do
            act_at_kiosk "$key"
        done
        return
    fi
    # Without a terminal, it presses the keys by itself.
    while true; do
        for key in 1 3 1 2 4; do
            sleep 5
            act_at_kiosk $key
        done
    done
}
