"""rfidctl's verbs for the readers themselves, the RWD QT's settings among them."""
from support.commands import rows

ALLOW_LIST = 20  # Its address in the RWD QT's EEPROM.


def test_beep_and_led_go_to_the_only_reader_that_has_them(rfidctl, desk):
    sim, _ = desk(front='lf1s', back='tagtracer')
    rfidctl('beep', '40')
    rfidctl('led', '2', '30')
    rfidctl('led')
    assert (sim.stats()['beep_ms'], sim.stats()['led_ms']) == (40, [250, 30])
    assert 'back (tagtracer) cannot do that' in rfidctl.fails('beep', '--reader', 'back')
    assert 'No connected reader can' in rfidctl.fails('factory-reset')
    assert 'back, front' in rfidctl.misused('disable')


def test_disable_enable_and_reset_reach_the_reader(rfidctl, desk):
    sim = desk(front='tagtracer')
    assert rfidctl('disable').out == 'front is disabled.'
    sim.wait_stats(lambda stats: not stats['field'])
    assert 'enable front" turns it on' in rfidctl.fails('wait', '--timeout', '0.1')
    rfidctl('enable', 'front')
    desk.client.wait_reader('front')
    resets = sim.stats()['command_counts'].get('reset', 0)
    rfidctl('reset')
    assert sim.stats()['command_counts']['reset'] > resets


def test_types_are_shown_and_chosen(rfidctl, desk):
    desk(front='lf1s')
    assert 'Looks for  em4100, hitag-s\n' in rfidctl('types', 'EM4100,', 'hitag-s').out
    assert rfidctl.json('types')['tag-types'] == ['em4100', 'hitag-s']
    assert 'mifare' in rfidctl.misused('types', 'mifare')
    assert sorted(rfidctl.json('types', 'all')['tag-types']) == ['em4100', 'hitag-s', 'hitag1']


def test_verb_waits_for_a_reader_that_is_still_being_identified(rfidctl, daemon, simulate):
    sim = simulate('port', 'lf1s')
    daemon.start('--reader', f'auto:{sim.path}')
    rfidctl('beep')
    assert sim.stats()['beep_ms'] == 100


def test_settings_reach_the_eeprom_and_secrets_are_not_shown(rfidctl, desk, tmp_path):
    sim = desk(front='rwd-qt')
    assert ['rf', 'unknown'] in rows(rfidctl('settings').out)
    assert 'not KEY=VALUE' in rfidctl.misused('settings', 'rf=on', 'delay=8')
    assert '262' in rfidctl.misused('settings', 'polling-delay-ms=100')
    assert 'nothing was written' in rfidctl('settings', '--dry-run', 'rf=on').out
    assert sim.stats()['eeprom_writes'] == 0
    (tmp_path / 'secret').write_text('a1 b2 c3 d4\n')
    rfidctl('settings', 'polling-delay-ms=8', 'rf=on', 'hitag2-password=@secret', '--force')
    assert bytes.fromhex('A1B2C3D4') in sim.eeprom(0, ALLOW_LIST)
    assert rfidctl.json('settings') == {'polling-delay-ms': 8, 'rf': True}
    assert ['hitag2-password', 'secret'] in rows(rfidctl('settings').out)


def test_allow_list_is_set_edited_and_never_emptied_by_accident(rfidctl, desk):
    sim = desk(front='rwd-qt')
    assert 'give the whole list' in rfidctl.fails('allow-list', 'add', '0040856634')
    rfidctl('allow-list', 'set', '0040856634', '01026F6C3A', '21a5b473')
    assert sim.eeprom(ALLOW_LIST, 12).hex() == '026f6c3a' '21a5b473' 'ffffffff'
    assert 'write 0x30788590' in rfidctl('allow-list', 'add', '30788590').err
    assert 'not on the list' in rfidctl.fails('allow-list', 'remove', '0x30788590')
    rfidctl('allow-list', 'remove', '0x21A5B473', '0040856634')
    assert rows(rfidctl('allow-list').out)[1:] == [['0x01D5CBEE', '0030788590']]
    for emptying in (['remove', '3501D5CBEE'], ['clear']):
        assert 'add --force' in rfidctl.fails('allow-list', *emptying)
    assert sim.stats()['opened_to_all'] == 0
    rfidctl('allow-list', 'clear', '--force')
    assert sim.stats()['open_to_all'] and rfidctl.json('allow-list')['state'] == 'empty'


def test_allow_list_file_is_checked_whole(rfidctl, desk, tmp_path):
    sim = desk(front='rwd-qt')
    ids = tmp_path / 'ids.txt'
    for contents, cause in (('0040856634\n4.33582E+09\n', 'line 2: "4.33582E+09" was rounded'),
                            ('Card\n0040856634\n', 'line 1'), ('0040856634,Zoe\n', 'line 1'),
                            ('21A5B473 ' * 4, 'line 1')):
        ids.write_text(contents)
        assert cause in rfidctl.fails('allow-list', 'set', '--file', ids)
    ids.write_text('# nobody\n')
    assert 'at least one ID' in rfidctl.misused('allow-list', 'set', '--file', ids, '--force')
    assert sim.stats()['eeprom_writes'] == 0
    for encoding in ('utf-16', 'cp1252'):
        ids.write_text('# Büro\r\n"0040856634";\r\n,\r\n21:A5:B4:73  # Zoë', encoding=encoding)
        rfidctl('allow-list', 'set', '--file', ids)
        assert rfidctl.json('allow-list')['ids'] == ['026F6C3A', '21A5B473']


def test_allow_list_is_printed_as_a_file_that_sets_it_again(rfidctl, desk, tmp_path):
    desk(front='rwd-qt')
    assert 'is unknown' in rfidctl.fails('allow-list', '--format', 'hex')
    rfidctl('allow-list', 'set', '0x11223344', '802A0102030405060708090A0B0C0D0E')
    for notation in ('hex', 'dez10'):
        (tmp_path / 'saved').write_text(rfidctl('allow-list', '--format', notation).out)
        rfidctl('allow-list', 'set', '--file', 'saved')
        assert rfidctl.json('allow-list')['ids'] == ['11223344', '2A010203']


def test_factory_reset_needs_force(rfidctl, desk):
    sim = desk(front='rwd-qt')
    sim.preset(ALLOW_LIST, '21A5B473')
    assert 'add --force' in rfidctl.fails('factory-reset')
    assert not sim.stats()['open_to_all']
    rfidctl('factory-reset', '--force')
    sim.wait_stats(lambda stats: stats['open_to_all'])
