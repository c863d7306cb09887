"""From a plugged-in adapter to a reader: ports, add, forget, list, info and udev-rule."""
import fcntl
import fnmatch
import os
import re

from support.commands import leave, rows

CARD = ('em4100', '01026F6C3A')


def test_newcomer_is_led_from_list_to_the_number_on_the_card(rfidctl, daemon, usb, simulate):
    sim = simulate('port', 'lf1s')
    sim.place(*CARD)
    usb.add(sim, serial='A50285BI')
    daemon.start()
    assert '  rfidctl --session add /dev/ttyUSB0 ' in rfidctl('list').err
    rfidctl.start('watch').note('rfidctl --session add /dev/ttyUSB0')
    assert rows(rfidctl('ports').out)[1][:4] == ['/dev/ttyUSB0', '-', '-', '0403:6001']
    assert sim.stats()['opens'] == 0
    assert rfidctl('add').out == 'Added /dev/ttyUSB0 as reader0 (lf1s).'
    assert rfidctl('wait', '--format', 'dez10').out == '0040856634'
    assert rfidctl.json('ports')[0]['source'] == 'adopted'


def test_add_does_not_guess_between_ports(rfidctl, daemon, usb, simulate):
    sims = [simulate(name, 'lf1s') for name in 'ab']
    for sim in sims:
        usb.add(sim)
    daemon.start()
    told = rfidctl.misused('add')
    assert 'add /dev/ttyUSB0' in told and 'add /dev/ttyUSB1' in told
    added = rfidctl.json('add', 'ttyUSB1', '--name', 'back-door', '--driver', 'lf1s')
    assert (added['name'], added['state']) == ('back-door', 'ready')
    assert [sim.stats()['open'] for sim in sims] == [False, True]


def test_add_explains_wrong_turns(rfidctl, daemon, usb, simulate):
    sim = simulate('port', 'lf1s')
    daemon.start()
    assert 'no unused USB serial port' in rfidctl.fails('add')
    assert 'lf1s' in rfidctl.misused('add', sim.path, '--driver', 'lfs1')
    port = os.open(sim.path, os.O_RDWR | os.O_NOCTTY)
    fcntl.flock(port, fcntl.LOCK_EX)
    told = rfidctl.fails('add', sim.path)
    os.close(port)
    assert 'in use' in told and 'forget reader0' in told


def test_silent_reader_is_added_and_shows_itself_at_the_first_tag(rfidctl, daemon, simulate):
    sim = simulate('port', 'rdm6300')
    daemon.start()
    result = rfidctl('add', sim.path)
    assert 'not identified yet' in result.out and 'first tag' in result.err
    assert f'add {sim.path} --driver parallax' in rfidctl('doctor', status=1).out
    sim.place(*CARD)
    assert rfidctl('wait', '--format', 'dez10').out == '0040856634'
    assert rfidctl.json('info', sim.device)['driver'] == 'rdm6300'


def test_absent_reader_is_listed_and_can_be_forgotten(rfidctl, daemon, client, simulate):
    sim = simulate('port', 'lf1s')
    daemon.start()
    rfidctl('add', './port.tty', '--driver', 'lf1s', '--name', 'front')
    sim.unplug()
    client.next('InterfacesRemoved')
    assert rows(rfidctl('list').out)[1] == ['front', 'lf1s', sim.path, 'absent']
    assert rfidctl.json('info')['state'] == 'absent'
    assert 'front is not plugged in' in rfidctl.fails('beep')
    assert 'the readers are: front' in rfidctl.fails('forget', 'back')
    assert 'Forgot front' in rfidctl('forget').out
    assert rfidctl.json('list') == []


def test_list_and_info_show_readers_and_tags(rfidctl, desk):
    desk(a='lf1s', warehouse='tagtracer')
    desk.place('warehouse', CARD)
    header, first, second = rfidctl('list').out.splitlines()
    assert header.index('STATE') == first.rindex('ready') == second.rindex('ready')
    assert second.split()[-3:] == [*CARD, '0040856634']
    empty, full = rfidctl.json('list')
    assert empty['tags'] == []
    assert full['tags'][0].items() >= dict(reader='warehouse', type=CARD[0], id=CARD[1]).items()
    assert 'a, warehouse' in rfidctl.misused('info')
    info = rows(rfidctl('info', 'warehouse').out)
    assert ['Firmware', 'MULTITAG', '0.12b'] in info and ['wiegand26', '111,27706'] in info
    assert 'beep' in rfidctl.json('--reader', 'a', 'info')['capabilities']


def test_configured_reader_is_neither_added_nor_forgotten(rfidctl, desk):
    sim = desk(front='rwd-qt')
    result = rfidctl('add', sim.path)
    assert 'is already set up as front (rwd-qt)' in result.out
    assert 'not look for em4100' in result.err
    assert 'change it there' in rfidctl.fails('add', sim.path, '--name', 'back')
    assert 'configuration' in rfidctl.fails('forget')


def test_colour_is_for_terminals_and_respects_no_color(rfidctl, desk):
    desk(front='lf1s')
    assert '\033[32mready' in leave(rfidctl.terminal('list'))
    assert '\033' not in rfidctl('list').out
    rfidctl.env['NO_COLOR'] = '1'
    assert '\033' not in leave(rfidctl.terminal('list'))


def parse_rule(text):
    """Fails unless the text is one rule of plain keys and values."""
    terms = [re.fullmatch(r'([A-Z_{}]+(?:==|!=|=))"([^"\\\n]*)"', term)
             for term in text.split(', ')]
    assert all(terms), text
    return {term[1]: term[2] for term in terms}


def test_udev_rule_goes_by_serial_number_or_else_by_socket(rfidctl, daemon, usb, simulate):
    for number, serial in enumerate(['A50285BI', '0001', '0001']):
        usb.add(simulate(f'port{number}', 'lf1s'), serial=serial)
    daemon.start()
    rfidctl('add', '/dev/ttyUSB0', '--name', 'front', '--driver', 'lf1s')
    assert parse_rule(rfidctl('udev-rule', 'front').out) == {
        'ACTION!=': 'remove', 'SUBSYSTEM==': 'tty', 'ENV{ID_VENDOR_ID}==': '0403',
        'ENV{ID_MODEL_ID}==': '6001', 'ENV{ID_SERIAL_SHORT}==': 'A50285BI',
        'ENV{ID_USB_INTERFACE_NUM}==': '00', 'ENV{RFIDD_DRIVER}=': 'lf1s',
        'ENV{RFIDD_NAME}=': 'front'}
    shared = parse_rule(rfidctl('udev-rule', '/dev/ttyUSB2').out)
    assert shared['ENV{ID_PATH}=='] == 'pci-0000:00:14.0-usb-0:3:1.0'
    assert shared['ENV{RFIDD_DRIVER}='] == 'auto' and 'ENV{ID_SERIAL_SHORT}==' not in shared


def test_strings_from_a_device_stay_text(rfidctl, daemon, usb, simulate):
    serial = 'x", MODE="0666*|[a]\033[2J'
    usb.add(simulate('port', 'lf1s'), serial=serial)
    daemon.start()
    pattern = parse_rule(rfidctl('udev-rule').out)['ENV{ID_SERIAL_SHORT}==']
    assert fnmatch.fnmatchcase(serial, pattern) and not set(pattern) & set('*|[')
    assert '\033' not in ''.join(rfidctl('ports'))
    assert 'lf1s, ' in rfidctl.misused('udev-rule', '--driver', 'lfs1')
    assert 'letters, digits' in rfidctl.misused('udev-rule', '--name', 'a", MODE="0666')


def test_udev_rule_is_only_for_usb(rfidctl, desk):
    desk(front='lf1s')
    assert 'Device= in rfidd.conf' in rfidctl.fails('udev-rule', 'front')
