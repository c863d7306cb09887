# shellcheck shell=bash disable=SC2154
# ./dev demo gate: the worked example of docs/door.md, on a simulated reader. It builds on
# session.sh, which sets $programs and $work.

# Shows a command as the guide has it, and gives it.
show_gate() {
    echo "\$ rfid-gate $*"
    "${gate[@]}" "$@"
}

taps_have_ended() {
    [ "$(grep -cE '^(outcome|denied) ' gate.log)" = "$1" ]
}

# tap_at_door ID
tap_at_door() {
    tap front em4100 "$1"
    taps=$((taps + 1))
    await "the gate's decision" taps_have_ended "$taps"
    "${gate[@]}" log --lines 1
}

demo_gate() {
    local gate taps=0
    start_bus
    gate=("$programs/clients/gate/rfid-gate" --session --config "$work/gate.conf"
        --state-dir "$work/gate")
    start_simulator front lf1s
    start_daemon 2>"$work/rfidd.log"
    cp clients/gate/system/members.csv "$work"
    cd "$work" || exit 1

    narrate "A door, in gate.conf. A real one has Gpio=GPIO17 where this one prints."
    printf '%s\n' '[door front]' Reader=front 'Exec=/bin/echo "*click* the door opens"' |
        tee gate.conf
    narrate "The members, as a spreadsheet has saved them."
    cat members.csv
    echo
    show_gate import members.csv

    "${gate[@]}" run 2>gate.log &
    children+=($!)
    await "the gate" grep -qx Ready gate.log
    await "the reader" reader_has front State "'ready'"

    narrate "The key holder taps, then a member whose trial is over, then a stranger."
    tap_at_door 01026F6C3A
    tap_at_door 3501D5CBEE
    tap_at_door 0F00A1B2C3

    narrate "The evening class may come on a Tuesday, and not on a Wednesday."
    show_gate check 16777217 --at 2030-01-01T19:00
    show_gate check 16777217 --at 2030-01-02T19:00 || true

    narrate "The key holder's card is lost, and whoever finds it stays out."
    show_gate revoke 0040856634
    tap_at_door 01026F6C3A
    narrate "That is all. docs/door.md does the same with a real door."
}
