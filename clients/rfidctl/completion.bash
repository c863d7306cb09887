# Bash completion for rfidctl. Verbs and options come from its help, so they cannot go stale.
# shellcheck shell=bash

_rfidctl_reader_names() {
    "$@" list 2>/dev/null | awk 'NR > 1 && $1 !~ /:$/ { print $1 }'
}

_rfidctl() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local rfidctl=("${COMP_WORDS[0]}") verbs verb='' words='' word

    verbs=$("${rfidctl[@]}" --help | sed -n 's/^  \([a-z][a-z-]*\)  .*/\1/p')
    for word in "${COMP_WORDS[@]:1:COMP_CWORD - 1}"; do
        [[ $word == --session ]] && rfidctl+=(--session)
        [[ -z $verb && $'\n'$verbs$'\n' == *$'\n'$word$'\n'* ]] && verb=$word
    done

    # Bash splits --format=hex into three words.
    if [[ $current == = ]]; then
        current=''
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    COMPREPLY=()
    case $previous in
        -r | --reader) words=$(_rfidctl_reader_names "${rfidctl[@]}") ;;
        --format | --notation)
            words='hex dez10 dez8 wiegand26 dez5.5 ik2 unique ik3 zk iso11784'
            [[ $previous == --notation ]] && words+=' hex-xor hex32 hex24 fdx-b id32 uid uid-start'
            words+=' uid32-be uid32-le uid56-be uid56-le'
            ;;
        --driver)
            words='auto lf1s tagtracer rwd-qt rdm6300 rdm630 id12 parallax 7941e'
            words+=' em18 rf125 text ironlogic wl134 pn532'
            ;;
        --baud) words='1200 2400 4800 9600 19200 38400 57600 115200' ;;
        --as) words='rfidd proxmark bin mfd nfc' ;;
        --required) words='yes no' ;;
        rf | encryption) words='on off' ;;
        polling-delay-ms | encryption-seed | hitag2-*) ;;
        -t | --tag | --timeout | --seconds | --name | --password | --uri | --language) ;;
        --exec)
            words=$(compgen -c -- "$current")
            compopt -o default 2>/dev/null
            ;;
        --file | --*-file) compopt -o default 2>/dev/null ;;
        *)
            case $verb:$current in
                *:-*)
                    words=$("${rfidctl[@]}" ${verb:+"$verb"} --help |
                        sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p')
                    ;;
                :*) words=$verbs ;;
                dump:* | show:* | restore:* | record:*) compopt -o default 2>/dev/null ;;
                add:*)
                    words=$(compgen -G '/dev/tty[UA][SC][BM]*')
                    compopt -o default 2>/dev/null
                    ;;
                forget:* | info:* | enable:* | disable:* | reset:* | udev-rule:*)
                    words=$(_rfidctl_reader_names "${rfidctl[@]}")
                    ;;
                types:*)
                    words='all em4100 em4x50 hitag1 hitag2 hitag-s mcrf200 fdx-b'
                    words+=' ntag mifare-classic iso14443-4'
                    ;;
                ndef:*) words='read write erase' ;;
                allow-list:*) words='set add remove clear' ;;
                settings:*)
                    words='polling-delay-ms= rf= encryption= encryption-seed= hitag2-password=
                           hitag2-tag-password='
                    compopt -o nospace 2>/dev/null
                    ;;
            esac
            ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _rfidctl rfidctl
