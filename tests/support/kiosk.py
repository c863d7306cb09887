"""A door with sessions, with a unit and two programs that note what they were asked to do."""
from support.bus import spin
from support.gate import ID

UNIT = 'kiosk-session.service'


class Kiosk:
    def __init__(self, gate, readers, systemd, doors):
        self.gate, self.readers, self.systemd, self.doors = gate, readers, systemd, doors
        self.notes = gate.directory / 'notes'
        self.notes.touch()
        self.keys = dict(
            Mode='toggle', Unit=UNIT,
            Exec=gate.script('unlock', f'echo "unlock $RFID_GATE_NAME" >>{self.notes}'),
            ExecLock=gate.script('lock', f'echo "lock $RFID_GATE_REASON" >>{self.notes}'))

    def configure(self, **keys):
        self.gate.configure(front={**self.keys, **keys})

    def start(self, **keys):
        self.configure(**keys)
        self.gate.start()
        self.doors.wait(FaultCode='')

    def place(self, tag_id=ID, reader='front', **details):
        self.readers.place(reader, 'em4100', tag_id, **details)

    def lift(self, tag_id=ID, reason='left'):
        self.readers._tag_signal('TagRemoved', 'front', 'em4100', tag_id, {'reason': reason})

    def tap(self, tag_id=ID, **details):
        self.place(tag_id, **details)
        self.lift(tag_id)

    def begin(self, tag_id=ID):
        """Puts a badge on the reader, and returns when the door's actions have unlocked it."""
        assert self.gate.entry_after(lambda: self.place(tag_id))['action'] == 'ok'
        assert self.doors.decision()[0] == 'ok'
        assert self.doors.get('State', 'InSession') == ('unlocked', True)
        assert self.systemd.active == {UNIT} and self.done[-1].startswith('unlock')

    @property
    def done(self):
        return self.notes.read_text().splitlines()

    def ends(self):
        return [entry for entry in self.gate.entries('session-end') if entry['action'] != 'running']

    def assert_ended(self, cause):
        """Waits for the end of the last session, checks all its effects, and returns its entry."""
        assert self.doors.next('SessionEnded')[0] == cause
        count = len(self.doors.named('SessionEnded'))
        end = spin(lambda: self.ends()[count - 1:], 'the end in the audit')[0]
        assert (end['reason'], end['action'], end['door']) == (cause, 'ok', 'front')
        assert end['seconds'].isdigit() and len(self.gate.entries('session-start')) == count
        assert (self.systemd.active, self.done[-1]) == (set(), f'lock {cause}')
        if self.gate.process and 'front' in self.doors.all():
            assert self.doors.get('State', 'InSession', 'Holder', 'EndsUsec') == (
                'locked', False, '', 0)
        return end
