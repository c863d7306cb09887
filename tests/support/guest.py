"""Files, the journal and the gate's taps in the virtual machine."""
import json
import shlex

from support.gate import ID
from support.programs import until

TAGS = 'busctl get-property org.rfidd /org/rfidd/reader/front org.rfidd.Reader1 Tags'


def write(guest, path, text):
    guest.run(f'mkdir -p $(dirname {path}); printf %s {shlex.quote(text)} >{path}')


def journal(guest, *matches):
    lines = guest.run(f'journalctl --sync; journalctl --quiet --output=json {" ".join(matches)}')
    return [json.loads(line) for line in lines.splitlines()]


def tap(guest, sims, tag_id=ID):
    """The last word of the journal on a tap. Emulation can be too slow for one, so it repeats."""
    def ended():
        return [entry for entry in journal(guest, f'RFID_GATE_ID={tag_id}', 'RFID_GATE_DOOR=front')
                if entry.get('RFID_GATE_ACTION') != 'running']

    def once():
        count = len(ended())
        sims['front'].remove()
        guest.wait(f'{TAGS} | grep -qx "ao 0"')
        sims['front'].place('em4100', tag_id)
        entry = until(lambda: ended()[count:], 'the entry', 200)[0]
        return entry.get('RFID_GATE_REASON') not in ('stale', 'initial') and entry
    return until(once, 'a tap in time', 400)
