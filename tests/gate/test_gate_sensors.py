"""Contacts, exit buttons, opening hours, and lines that are given by name."""
import datetime
import errno
import time
import zoneinfo

import pytest

from support.bus import spin
from support.gate import ID, OTHER_ID
from support.programs import until

CLOSED = PRESSED = 0
OPEN = RELEASED = 1


class Front:
    """A door with all three lines, which is closed."""

    def __init__(self, gate, board, readers, doors):
        self.gate, self.readers, self.doors = gate, readers, doors
        chip = board.add_chip(0, 'pinctrl-rp1')
        self.lock, self.contact, self.button = chip[17], chip[27], chip[22]
        self.contact.input = CLOSED

    def start(self, **keys):
        self.gate.configure(front={'Exec': None, 'Gpio': 'GPIO17', 'Contact': 'pinctrl-rp1:27',
                                   'ExitButton': 'GPIO22', 'OpenSeconds': 3600, **keys})
        self.gate.start()

    def tap(self, tag_id=ID):
        return self.gate.entry_after(lambda: self.readers.tap('front', 'em4100', tag_id))

    def move(self, level):
        self.contact.set(level)
        return self.doors.wait(Contact='open' if level == OPEN else 'closed')

    def settle(self, line):
        """Returns when the gate has stopped polling the line, so that its level has counted."""
        reads = 0
        while not reads or reads != line.reads:
            reads = line.reads
            time.sleep(0.2)
            self.doors.all()

    def alarms(self):
        return [(entry['event'], entry['reason']) for entry in self.gate.sql(
            'audit', "SELECT * FROM entries WHERE event LIKE 'alarm%' ORDER BY serial")]


@pytest.fixture
def front(readers, doors, gate, board):
    return Front(gate, board, readers, doors)


def test_door_locks_once_it_has_opened_and_closed(front, doors):
    front.start()
    doors.wait(Contact='closed')
    front.tap()
    assert front.move(OPEN)['State'] == 'unlocked'
    front.move(CLOSED)
    front.lock.wait(0, 1, 0)
    assert front.lock.times[2] - front.lock.times[1] > 0.95
    assert doors.wait(State='locked')['Alarm'] == '' and front.alarms() == []


def test_door_that_was_open_at_the_tap_stays_unlocked_when_it_closes(front, doors):
    front.contact.input = OPEN
    front.start()
    assert doors.wait(Contact='open')['Alarm'] == ''
    front.tap()
    front.move(CLOSED)
    until(lambda: time.monotonic() > front.lock.times[1] + 1.3, 'the shortest pulse to pass')
    assert doors.get('State') == ('unlocked',)


def test_forced_and_held_doors_are_audited_and_signalled_until_they_close(front, gate, doors):
    front.start(HeldSeconds=0.5)
    doors.wait(Contact='closed')
    assert front.move(OPEN)['Alarm'] == 'forced'
    gate.wait_status('The contact of front says that the door was opened while it was locked')
    gate.reload()
    assert doors.get('Alarm') == ('forced',) and front.move(CLOSED)['Alarm'] == ''
    front.tap()
    opened = time.monotonic()
    front.move(OPEN)
    doors.wait(Alarm='held')
    assert time.monotonic() - opened >= 0.5 and front.move(CLOSED)['Alarm'] == ''
    gate.wait_status('contact', present=False)
    assert front.alarms() == [('alarm', 'forced'), ('alarm-end', 'forced'),
                              ('alarm', 'held'), ('alarm-end', 'held')]


def test_other_wiring_and_a_door_with_a_handle(front, doors):
    front.contact.input, front.button.input = 1, 0
    front.start(ContactClosed='High', ContactBias='pull-down', ExitButtonPressed='high',
                ExitButtonBias='none', ForcedAlarm='no', HeldSeconds=0)
    doors.wait(Contact='closed')
    front.contact.set(0)
    assert doors.wait(Contact='open')['Alarm'] == ''
    front.settle(front.button)
    front.button.set(1)
    assert doors.decision() == ('exit-button', '')
    assert (front.contact.bias, front.button.bias, front.alarms()) == ('pull-down', 'none', [])


def test_noise_opens_nothing_and_a_bouncing_press_opens_once(front, gate, doors):
    front.start(DebounceSeconds=0.5, Contact=None)
    front.settle(front.button)
    assert front.button.bias == 'pull-up'
    front.button.set(PRESSED, RELEASED)
    while not any('exit button of front keeps changing' in notice for notice in gate.notices):
        front.button.set(1 - front.button.input)
        time.sleep(0.01)
    front.button.set(PRESSED)
    gate.wait_status('exit button', present=False)
    front.button.set(RELEASED)
    front.settle(front.button)
    assert front.lock.levels == [0]

    front.button.set(*[PRESSED, RELEASED] * 20, PRESSED)
    assert doors.decision() == ('exit-button', '')
    front.button.set(*[RELEASED, PRESSED] * 20, RELEASED)
    front.settle(front.button)
    assert front.lock.levels == [0, 1]
    assert [(entry['reason'], entry['action']) for entry in gate.entries('open')] == [
        ('exit-button', 'ok')]
    assert 'granted at front by the exit button' in gate('log', '--lines', '1')


def test_button_that_is_pressed_at_the_start_opens_nothing(front):
    front.button.input = PRESSED
    front.start()
    front.settle(front.button)
    assert front.lock.levels == [0]


def test_button_and_contact_leave_a_session_alone(front, doors):
    front.start(Mode='toggle', HeldSeconds=0.1, OpenSeconds=0.1)
    front.settle(front.button)
    front.tap()
    front.move(OPEN)
    front.button.set(PRESSED)
    assert [doors.decision()[0] for _ in range(2)] == ['ok', 'exit-button']
    front.settle(front.button)
    assert doors.get('InSession', 'Alarm') == (True, '') and front.lock.levels == [0, 1]
    doors.ask('End')
    doors.wait(Alarm='held')


def test_badges_open_while_inputs_are_missing_or_broken(front, gate, doors):
    front.start(ExitButton='GPIO99')
    gate.wait_status('The exit button of front cannot take line GPIO99: no GPIO chip has')
    doors.wait(Contact='closed')
    front.contact.refusal = errno.ENODEV
    front.contact.set(OPEN)
    assert doors.wait(Contact='none')['FaultCode'] == ''
    gate.wait_status('The contact of front cannot')
    assert front.tap()['action'] == 'ok' and front.lock.levels == [0, 1]
    front.contact.refusal = 0
    doors.wait(Contact='open')
    gate.wait_status('contact', present=False)


@pytest.mark.parametrize('numbers', [(0, 4), (4, 0)])
def test_lines_are_found_whatever_the_number_of_their_chip(gate, board, tap, numbers):
    soc = board.add_chip(numbers[0], 'pinctrl-rp1')
    other = board.add_chip(numbers[1], 'INT34C5:00', prefix='EXP ')
    (board.root / 'dev' / 'gpiochip9').symlink_to(f'gpiochip{numbers[0]}')
    lines = {'GPIO17': soc[17], 'pinctrl-rp1:5': soc[5], 'exp 17': other[17],
             'INT34C5:00:5': other[5]}
    gate.configure(**{f'd{index}': {'Reader': 'front', 'Gpio': name, 'OpenSeconds': 3600}
                      for index, name in enumerate(lines)})
    assert gate.run('doors').stderr == ''
    gate.start()
    tap()
    for line in lines.values():
        line.wait(0, 1)


def test_doors_reports_lines_that_do_not_exist_or_are_ambiguous(gate, board):
    board.add_chip(0, 'soc')
    board.add_chip(1, 'usb', prefix='USB')
    board.add_chip(2, 'usb', prefix='USB')
    gate.configure(a={'Gpio': 'GPIO28', 'Contact': 'soc:28', 'ExitButton': 'gpiochip7:1'},
                   b={'Gpio': 'USB1', 'Contact': 'usb:2', 'ExitButton': 'rp1:3'})
    assert [line.split(';')[0] for line in gate.run('doors').stderr.splitlines()] == [
        'Gpio= of the door a: cannot find line GPIO28: no GPIO chip has a line of that name',
        'Contact= of the door a: cannot find line 28 of soc: the chip has only lines 0 to 27',
        'ExitButton= of the door a: cannot find line 1 of /dev/gpiochip7: '
        'No such file or directory',
        'Gpio= of the door b: cannot find line USB1: there are 2 such lines',
        'Contact= of the door b: cannot find line 2 of usb: there are 2 such lines',
        'ExitButton= of the door b: cannot find line 3 of rp1: no GPIO chip has that label']


def tuesday_at(*hour_and_more):
    return datetime.datetime(2036, 1, 1, *hour_and_more,
                             tzinfo=zoneinfo.ZoneInfo('Europe/Berlin')).timestamp()


def test_hours_hold_the_door_open_from_the_first_good_badge_to_their_end(front, gate, doors, board):
    board.set_clock(tuesday_at(21, 59, 10))
    front.start(UnlockSchedule='Tue 18:00-22:00', OpenSeconds=0.1, HeldSeconds=0.1)
    front.tap(OTHER_ID)
    front.settle(front.button)
    front.button.set(PRESSED)
    front.lock.wait(0, 1, 0)
    front.tap()
    front.move(OPEN)
    gate.reload()
    front.settle(front.contact)
    front.move(CLOSED)
    assert doors.get('State', 'InSession') == ('unlocked', False) and front.alarms() == []

    board.set_clock(tuesday_at(21, 59, 59))
    front.lock.wait(0, 1, 0, 1, 0)
    end = spin(lambda: gate.entries('schedule-end'), 'the end of the hours')[0]
    assert end['time'] >= tuesday_at(22) * 1e6 and end['reason'] == 'schedule'
    front.tap()
    front.lock.wait(0, 1, 0, 1, 0, 1, 0)
    assert len(gate.entries('schedule-start')) == 1


def test_hours_end_by_hand_or_when_the_clock_jumps_and_need_a_good_clock(front, gate, board):
    board.set_clock(tuesday_at(19))
    front.start(UnlockSchedule='Tue 18:00-22:00', OpenSeconds=0.1)
    front.tap()
    gate('lock', 'front')
    front.tap()
    board.set_clock(tuesday_at(19) + 7 * 86400)
    spin(lambda: len(gate.entries('schedule-end')) == 2, 'the second end')
    assert [entry['reason'] for entry in gate.entries('schedule-end')] == ['by-hand', 'clock']
    board.set_clock(tuesday_at(20))
    front.tap()
    front.lock.wait(0, 1, 0, 1, 0, 1, 0)
    assert len(gate.entries('schedule-start')) == 2
