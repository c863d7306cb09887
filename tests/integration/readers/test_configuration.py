"""Flags and configuration files: mistakes, drop-ins, and reloading."""
import os
import signal
import subprocess

import pytest

from support.bus import reader_path
from support.programs import PATIENCE, RFIDD, ROOT, until
from support.rig import CARD, present, tap, withdraw
from support.scene import section

# A section, the key at fault, and a part of what would be right.
MISTAKES = [
    ('[reader a]\nDevice=/none/a\nDriver=lf2s', 'Driver', 'lf1s'),
    ('[reader b]\nDriver=lf1s', 'Device', '/dev/'),
    ('[reader c]\nDevice=ttyUSB0', 'Device', 'absolute'),
    ('[reader d]\nDevice="/none/d', 'Device', 'absolute'),
    ('[reader e]\nDevice=/none/e\nDirver=lf1s', 'Dirver', 'Driver'),
    ('[reader f]\nDevice=/none/f\nTagTypes=mifare', 'TagTypes', 'em4100'),
    ('[reader g]\nDevice=/none/g\nTagTypes=', 'TagTypes', 'em4100'),
    ('[reader h]\nDevice=/none/h\nDriver=lf1s\nTagTypes=hitag2', 'TagTypes', 'hitag-s'),
    ('[reader i]\nDevice=/none/i\nDriver=rwd-qt\nTagTypes=em4100;hitag2', 'TagTypes', 'family'),
    ('[reader j]\nDevice=/none/j\nDriver=lf1s\nStation=256', 'Station', '255'),
    ('[reader k]\nDevice=/none/k\nDriver=id12\nStation=1', 'Station', 'lf1s'),
    ('[reader l]\nDevice=/none/l\nConfirm=0', 'Confirm', '1 to 10'),
    ('[reader m]\nDevice=/none/m\nConfirm=11', 'Confirm', '1 to 10'),
    ('[reader n]\nDevice=/none/n\nRemovalMs=49', 'RemovalMs', '50 to 60000'),
    ('[reader o]\nDevice=/none/o\nRemovalMs=60001', 'RemovalMs', '50 to 60000'),
    ('[reader p]\nDevice=/none/p\nRemovalMs=1.5s', 'RemovalMs', 'whole number'),
    ('[reader q]\nDevice=/none/q\nMirrorEm4100=maybe', 'MirrorEm4100', 'true or false'),
    ('[reader front door]\nDevice=/none/r', '', 'letters'),
    (f'[reader {"x" * 65}]\nDevice=/none/s', '', '64'),
    ('[raeder t]\nDevice=/none/t', '', '[reader NAME]'),
    ('[daemon]\nAutoProbe=often', 'AutoProbe', 'true or false'),
]


def run(daemon, *args):
    done = subprocess.run([RFIDD, '--session', '--config', daemon.config, '--state-dir',
                           daemon.state, *args], env=daemon.env, capture_output=True, text=True,
                          timeout=PATIENCE)
    return done.returncode, done.stdout + done.stderr


def reload(daemon, text):
    daemon.config.write_text(text)
    daemon.process.send_signal(signal.SIGHUP)


def test_each_mistake_is_named_with_its_cure_and_stops_no_other_reader(rig):
    rig.daemon.config.write_text(''.join(f'{text}\n' for text, _, _ in MISTAKES))
    reader = rig.add('good', 'id12')
    status, checked = run(rig.daemon, '--check-config')
    assert status == 1 and reader.sim.stats()['opens'] == 0

    rig.start()

    tap([reader], CARD)
    assert [port['name'] for port in rig.ports()] == ['good']
    for text, key, cure in MISTAKES:
        parts = str(rig.daemon.config), text.splitlines()[0], key, cure
        for output in checked, rig.daemon.log:
            assert any(all(part in line for part in parts) for line in output.splitlines()), parts


def test_two_sections_cannot_have_one_port(rig):
    reader = rig.add('first', 'id12')
    with rig.daemon.config.open('a') as config:
        config.write(section('same-path', reader.sim))
        config.write(section('same-node', reader.sim, Device=reader.sim.device))
    rig.start()

    tap([reader], CARD)
    assert 'same-path' in rig.daemon.log and 'same-node' in rig.daemon.log
    assert len(rig.client.named('TagDetected')) == 1


def test_wrong_flags_end_with_status_2_and_the_cure(rig):
    for args, cure in [(['--frobnicate'], '--help'), (['stray'], '--help'),
                       (['--reader'], '--reader'), (['--reader', '/none/a'], 'DRIVER:DEVICE'),
                       (['--reader', 'lf1s:'], 'DRIVER:DEVICE'),
                       (['--reader', 'lf2s:/none/a'], 'lf1s')]:
        status, output = run(rig.daemon, *args)
        assert (status, cure in output) == (2, True), (args, output)


def test_a_file_that_cannot_be_read_ends_with_status_1_and_its_name(rig):
    config = rig.daemon.config

    def check():
        status, output = run(rig.daemon)
        assert (status, str(config) in output) == (1, True), output

    for contents in b'Device=/none/a\n', b'[reader a\n', b'[reader a]\nDevice\n', b'\x7fELF\0\1':
        config.write_bytes(contents)
        check()
    config.unlink()
    check()
    config.mkdir()
    check()


def test_the_shipped_example_is_right_as_it_is_and_with_every_line_in_force(rig):
    example = (ROOT / 'systemd' / 'rfidd.conf').read_text()
    in_force = ''.join(line[1:] if line[:1] == '#' and line[1] not in ' \n' else line
                       for line in example.splitlines(keepends=True))
    assert '\n[reader front]\n' in in_force

    for text in example, in_force:
        rig.daemon.config.write_text(text)
        assert run(rig.daemon, '--check-config')[0] == 0


def test_files_are_read_as_editors_save_them(rig):
    text = '# Tür\n[reader {0}]\nDevice = /none/{0} \n\tDriver=lf1s\t\n'
    forms = {'mark': ('utf-8-sig', '\n'), 'windows': ('utf-8', '\r\n'), 'mac': ('utf-8', '\r'),
             'wide': ('utf-16', '\r\n'), 'legacy': ('cp1252', '\r\n')}
    folder = rig.daemon.config.with_suffix('.conf.d')
    folder.mkdir()
    for name, (encoding, newline) in forms.items():
        (folder / f'{name}.conf').write_text(text.format(name), encoding, newline=newline)
    rig.start()

    assert {(port['name'], port['device'], port['driver']) for port in rig.ports()} == {
        (name, f'/none/{name}', 'lf1s') for name in forms}


def test_comments_quotes_and_letter_case_are_accepted(rig):
    folder = rig.daemon.config.with_suffix('.conf.d')
    folder.mkdir()
    (folder / 'typed.conf').write_text(
        '; a note\n[DAEMON] # all\nautoprobe = No ; not here\n'
        '[Reader Front] ; outside\ndevice="/none/a #1" # the door\nDRIVER=LF1S\t# blue\n'
        'TagTypes="EM4100"; \'Hitag-S\' # both\n'
        '[reader b]\nDevice=/none/b#2 ;"c"\nDriver=\u201cid12\u201d\n')
    rig.start()

    assert {(port['name'], port['device'], port['driver']) for port in rig.ports()} == {
        ('Front', '/none/a #1', 'lf1s'), ('b', '/none/b#2 ;"c"', 'id12')}
    assert run(rig.daemon, '--check-config')[0] == 0


def test_drop_ins_override_in_the_order_of_their_names(rig):
    reader = rig.add('front', 'lf1s', TagTypes='em4100')
    folder = rig.daemon.config.with_suffix('.conf.d')
    folder.mkdir()
    (folder / '20-last.conf').write_text('[reader front]\nTagTypes=hitag1\n')
    (folder / '10-first.conf').write_text('[reader front]\nTagTypes=hitag-s\n[reader bad]\n')
    (folder / '30-old.conf.bak').write_text('[reader front]\nTagTypes=em4100\n')
    rig.start()

    assert reader.wait()['TagTypes'] == ['hitag1']
    assert f'{folder}/10-first.conf: [reader bad]' in rig.daemon.log


def test_readers_from_flags_take_the_free_names(rig):
    readers = [rig.add('reader0', 'id12'), rig.simulate('reader1', 'lf1s'),
               rig.simulate('reader2', 'rdm630')]
    rig.start('--reader', f'auto:{readers[1].sim.path}',
              '--reader', f'rdm630:{os.path.relpath(readers[2].sim.path)}')

    assert [reader.wait()['Driver'] for reader in readers] == ['id12', 'lf1s', 'rdm630']
    tap(readers, CARD)


def test_a_reload_changes_only_what_has_changed(rig):
    kept, changed, dropped = (rig.add(name, 'lf1s') for name in ('kept', 'changed', 'dropped'))
    added = rig.simulate('added', 'id12')
    rig.start()
    present([kept, dropped], CARD)

    reload(rig.daemon, section('kept', kept.sim) + section('added', added.sim)
           + section('changed', changed.sim, TagTypes='hitag1'))

    added.wait()
    changed.wait(State='ready', TagTypes=['hitag1'])
    dropped.expect_removal(CARD, 'reader-lost')
    dropped.sim.wait_stats(lambda stats: not stats['open'])
    assert rig.reader_names() == ['added', 'changed', 'kept']
    withdraw([kept], CARD)
    assert kept.sim.stats()['opens'] == 1


@pytest.mark.parametrize('mistake', ['[reader oops', '[reader front]\nDevice=/none/a\nDriver=oops'])
def test_a_reload_with_a_mistake_keeps_the_old_configuration(rig, mistake):
    reader = rig.add('front', 'id12')
    rig.start()

    reload(rig.daemon, f'{mistake}\n')

    until(lambda: 'oops' in rig.daemon.log, 'the complaint')
    tap([reader], CARD)
    assert reader.sim.stats()['opens'] == 1


def test_a_second_daemon_gives_way_and_leaves_the_readers_alone(rig):
    reader = rig.add('front', 'lf1s')
    rig.start()

    status, output = run(rig.daemon)

    assert (status, 'org.rfidd' in output) == (1, True), output
    assert reader.sim.stats()['opens'] == 1
    assert rig.port(name='front')['reader'] == reader_path('front')
