"""The RWD QT's settings, allow list and factory reset, and how seldom its EEPROM is written."""
import pytest

from integration.operations.rig import (EM4100, HITAG1, HITAG2, MCRF200, READER, SPEED, pattern,
                                        twin)
from support.programs import until

LIST_AT = 20
END = 'FFFFFFFF'


def settings(rig):
    return rig.client.properties(READER, 'RwdQt1')


def replug(rig):
    until(lambda: not rig.client.properties(READER), 'the reader to go')
    rig.sim.plug()
    rig.wait()


def test_configure_writes_each_setting_to_its_bytes(rig):
    rig.start('rwd-qt')
    expected = bytearray(rig.sim.eeprom())
    expected[0:2], expected[3:12] = b'\x30\x00', bytes.fromhex('01 DEADBEEF C0FFEE42')
    expected[13:16] = bytes.fromhex('ABCDEF')
    wanted = dict(polling_delay_ms=32, rf=False, encryption=True, encryption_seed='deadbeef',
                  hitag2_password='C0FFEE42', hitag2_tag_password='ABCDEF')
    rig.call(READER, 'Configure', dry_run=True, **wanted)
    assert rig.sim.stats()['eeprom_writes'] == 0
    rig.call(READER, 'Configure', **wanted)
    assert rig.sim.eeprom() == expected
    assert 'C0FFEE42' not in rig.daemon.log.upper()

    rig.daemon.restart()
    rig.wait()
    assert settings(rig)['Settings'] == {'polling-delay-ms': 32, 'rf': False, 'encryption': True}


def test_encrypted_pages_read_back_plain(rig):
    rig.start('rwd-qt', HITAG1)
    rig.call(READER, 'Configure', encryption=True, encryption_seed='01020304')
    rig.call('Write', 32, pattern([32]))
    assert rig.read(32) == pattern([32]) != rig.sim.peek(*HITAG1, 32)


def test_wrong_requests_write_nothing(rig):
    rig.start('rwd-qt')
    for wrong in ({'polling_delay_ms': 100}, {'encryption_seed': '123'}, {'beep': True},
                  {'hitag2_tag_password': 'AA485400'}, {'encryption': 1}):
        assert rig.refused(READER, 'Configure', rf=True, **wrong).name == 'InvalidArgs'
    for ids in (['12345'], [HITAG1.id, END], ['FFFFFF01'], [f'{n:08X}' for n in range(59)]):
        assert rig.refused(READER, 'SetAllowList', ids, force=True).name == 'InvalidArgs'
    for dry_run in (True, False):
        assert rig.refused(READER, 'SetAllowList', [], dry_run=dry_run).name == 'Dangerous'
        assert rig.refused(READER, 'FactoryReset', dry_run=dry_run).name == 'Dangerous'
    rig.call(READER, 'FactoryReset', force=True, dry_run=True)
    assert rig.sent('eeprom') == []


def test_module_with_another_map_needs_force(rig):
    rig.start('rwd-qt', settings={'banner': 'single'})
    assert rig.refused(READER, 'Configure', rf=True).name == 'Dangerous'
    assert rig.refused(READER, 'SetAllowList', [HITAG1.id]).name == 'Dangerous'
    assert rig.sent('eeprom') == []
    rig.call(READER, 'Configure', rf=True, force=True)
    assert rig.sent('eeprom') == ['program-eeprom']


@pytest.mark.parametrize('fault', ['eeprom-error', 'rs232-error', 'drop'])
def test_byte_that_was_not_acknowledged_stops_the_update(rig, fault):
    rig.start('rwd-qt')
    rig.sim.before(3, f'fault {fault}', only='eeprom')
    assert rig.refused(READER, 'SetAllowList', [HITAG1.id]).name in ('Failed', 'Timeout')
    assert len(rig.sent('eeprom')) == 3
    assert settings(rig)['AllowListState'] == 'interrupted'
    rig.wait()
    rig.call(READER, 'SetAllowList', [HITAG1.id])
    assert rig.sim.eeprom(LIST_AT, 8).hex().upper() == HITAG1.id + END


def test_allow_list_decides_which_tags_switch_the_relay(rig):
    rig.start('rwd-qt', settings={'eeprom-ack': 'status'})
    assert settings(rig)['AllowListState'] == 'unknown'
    rig.call(READER, 'SetAllowList', [HITAG1.id.lower(), EM4100.id, HITAG1.id], token='mine')
    assert rig.client.named('Progress')[-1].args == ('mine', 12, 12)
    listed = [HITAG1.id, EM4100.id[2:]]
    assert (settings(rig)['AllowListState'], settings(rig)['AllowList']) == ('set', listed)

    rig.present(HITAG1)
    assert rig.sim.stats()['relay']
    rig.sim.place(*twin(HITAG1))
    assert rig.client.next('TagRejected')[0] == 'refused'
    assert not rig.sim.stats()['relay']

    rig.call(READER, 'SetAllowList', [], force=True)
    assert rig.sim.stats()['open_to_all'] and settings(rig)['AllowListState'] == 'empty'


def test_longest_allow_list_fills_the_eeprom(rig):
    rig.start('rwd-qt')
    ids = [f'{0x10203000 + n:08X}' for n in range(58)]
    rig.call(READER, 'SetAllowList', ids)
    assert rig.sim.eeprom()[LIST_AT:].hex().upper() == ''.join(ids) + END


@pytest.mark.parametrize('old, new', [
    (['01FFFFFF', 'AABBCCDD'], ['FFFF02FF']), (['FFFF01FF'], ['02FFFFFF', 'FFFFFF03'])],
    ids=['shorter', 'longer'])
def test_allow_list_cut_off_after_each_byte_never_opens(rig, old, new):
    """The first entries are chosen so that writing from either end would pass through FFFFFF."""
    rig.start('rwd-qt')
    for nth in range(1, 4 * len(new) + 5):
        rig.sim.preset(LIST_AT, ''.join(old) + END)
        rig.sim.after(nth, 'unplug', only='eeprom')
        assert rig.refused(READER, 'SetAllowList', new).name == 'ReaderLost'
        replug(rig)
        assert not rig.sim.stats()['open_to_all']
        assert settings(rig)['AllowListState'] == 'interrupted'
    writes = rig.sim.stats()['eeprom_writes']
    rig.daemon.restart()
    rig.wait()
    assert settings(rig)['AllowListState'] == 'interrupted'
    assert rig.sim.stats()['eeprom_writes'] == writes

    rig.call(READER, 'SetAllowList', new)
    assert rig.sim.eeprom(LIST_AT, 4 * len(new) + 4).hex().upper() == ''.join(new) + END
    assert (settings(rig)['AllowListState'], rig.sim.stats()['opened_to_all']) == ('set', 0)


def test_update_is_known_to_be_interrupted_after_the_daemon_is_killed(rig):
    rig.start('rwd-qt')
    rig.call(READER, 'SetAllowList', [HITAG1.id])
    trigger = rig.sim.before(2, 'set speed 1', only='eeprom')
    rig.begin(READER, 'SetAllowList', [f'{n:08X}' for n in range(50)])
    rig.client.objects()
    rig.sim.wait_trigger(trigger)
    process, rig.daemon.process = rig.daemon.process, None
    process.kill()
    process.wait()
    rig.sim.set('speed', SPEED)
    until(lambda: not rig.client.has_daemon(), 'the name to be free')
    rig.daemon.start()
    rig.wait()
    assert settings(rig)['AllowListState'] == 'interrupted'


def test_factory_reset_restores_every_byte(rig):
    rig.start('rwd-qt')
    factory = rig.sim.eeprom()
    rig.call(READER, 'Configure', polling_delay_ms=8, hitag2_password='C0FFEE42')
    rig.call(READER, 'SetAllowList', [HITAG2.id])
    rig.call(READER, 'SetTagTypes', ['hitag2'])
    rig.call(READER, 'FactoryReset', force=True)
    rig.present(HITAG1)
    assert rig.sim.eeprom() == factory
    assert settings(rig)['AllowListState'] == 'empty'
    assert settings(rig)['Settings']['polling-delay-ms'] == 262


@pytest.mark.parametrize('types, tag, writes', [(None, HITAG1, 0), ('hitag2', HITAG2, 1),
                                                ('em4100', EM4100, 2)])
def test_restarts_and_replugs_write_the_eeprom_zero_times(rig, types, tag, writes):
    """Only a family that the configuration asks for, and the reader lacks, is written: once."""
    rig.start('rwd-qt', **{'TagTypes': types} if types else {})
    rig.present(tag)
    assert rig.sim.stats()['eeprom_writes'] == writes
    for _ in range(2):
        rig.daemon.restart()
        rig.wait(Tags=[rig.path])
        rig.sim.unplug()
        replug(rig)
        rig.sim.restart()
        rig.call(READER, 'SetEnabled', False)
        rig.call(READER, 'SetEnabled', True)
        rig.call(READER, 'SetTagTypes', rig.wait(Tags=[rig.path])['TagTypes'])
    assert rig.sim.stats()['eeprom_writes'] == writes


def test_banner_with_mtrw_lp_is_a_sign_of_a_qt(rig):
    rig.start('rwd-qt', settings={'banner': 'mtrw-lp'})
    rig.call(READER, 'Configure', rf=True)
    assert rig.sent('eeprom') == ['program-eeprom']


def test_module_that_may_be_set_to_mcrf200_is_not_left_blind(rig):
    rig.start('rwd-qt', MCRF200, settings={'banner': 'single'})
    error = rig.refused(READER, 'SetTagTypes', ['em4100'])
    assert error.name == 'NotSupported' and 'ask for hitag2 once' in error.message
    assert rig.sent('eeprom') == []
    rig.assert_never_removed()

    rig.call(READER, 'SetTagTypes', ['hitag2'])
    rig.daemon.restart()
    rig.wait()
    rig.call(READER, 'SetTagTypes', ['em4100'])
    rig.present(EM4100)


def test_module_that_has_read_an_em4100_can_be_asked_for_em4100(rig):
    rig.start('rwd-qt', EM4100, settings={'banner': 'single'})
    rig.call(READER, 'SetTagTypes', ['em4100'])
    assert rig.sent('eeprom') == []
