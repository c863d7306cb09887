"""rfidctl read, write, lock, unlock, password and halt."""
import json
import signal

import pytest

from support.commands import leave, rows

HITAG_S = ('hitag-s', '21A5B473')
HITAG1 = ('hitag1', '348068A5')
HITAG2 = ('hitag2', '04B1201B')
EM4X50 = ('em4x50', '0307030A')
MANY_PAGES = 'A55A0102' * 32


@pytest.mark.parametrize('driver, tag', [('lf1s', HITAG_S), ('tagtracer', EM4X50),
                                         ('rwd-qt', HITAG2)])
def test_what_is_written_is_read(rfidctl, desk, driver, tag):
    sim = desk.with_tag(driver, tag)
    told = rfidctl('write', '4', 'de:ad:BE:ef', '0x48692100').out
    assert told == f'Wrote pages 4-5 of {tag[0]} {tag[1]}.'
    assert sim.peek(*tag, 4, 2).hex() == 'deadbeef48692100'
    assert rows(rfidctl('read', '4-5').out)[1:] == [['4', 'DEADBEEF', '....'],
                                                    ['5', '48692100', 'Hi!.']]
    assert rfidctl.json('read', '0x05') == dict(reader='front', type=tag[0], id=tag[1], first=5,
                                                count=1, data='48692100')


def test_text_is_padded_and_a_dry_run_writes_nothing(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S)
    sim.poke(*HITAG_S, 7, 'FFFFFFFF')
    assert 'Would write pages 4-7' in rfidctl('write', '-n', '--text', '4-7', 'Grüße').out
    assert sim.stats()['tag_writes'] == 0
    assert rfidctl.json('write', '--text', '4-7', 'Grüße')['written'] == [4, 5, 6, 7]
    assert sim.peek(*HITAG_S, 4, 4) == 'Grüße'.encode().ljust(16, b'\0')
    assert rfidctl('read', '--text', '4-7').out == 'Grüße'
    assert '64' in rfidctl.misused('write', '63', '00' * 8)


def test_tag_command_waits_for_a_tag_and_says_so(rfidctl, desk):
    sim = desk(front='lf1s')
    reading = rfidctl.start('read', '0')
    reading.note('Waiting for a tag')
    sim.place(*HITAG_S)
    assert HITAG_S[1] in reading.finish().out


def test_tag_is_never_guessed(rfidctl, desk):
    desk(a='lf1s', b='lf1s', c='lf1s')
    desk.place('a', ('em4100', '01026F6C3A'))
    assert 'no memory' in rfidctl.fails('read', '4')
    desk.place('b', HITAG_S)
    assert rfidctl.json('read', '0')['reader'] == 'b'
    desk.place('c', HITAG1)
    assert '21A5B473 on b, 348068A5 on c' in rfidctl.misused('write', '32', '00000001')
    assert rfidctl.json('--tag', '34:80:68:a5', 'read', '0')['reader'] == 'c'
    assert rfidctl.json('read', '0', '-r', 'b')['data'] == HITAG_S[1]
    assert '01026F6C3A' in rfidctl.fails('read', '4', '--tag', '0040856634')


def test_dangerous_write_is_explained_and_needs_force_in_a_script(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S)
    explanation, refusal = rfidctl.fails('write', '1', 'CA0080AA').rsplit('\n', 1)
    assert '4-5' in explanation and 'force' not in explanation and 'add --force' in refusal
    assert 'Would write' in rfidctl('write', '1', 'CA0080AA', '--force', '--dry-run').out
    assert sim.stats()['tag_writes'] == 0
    assert rfidctl('write', '1', 'CA0080AA', '--force').err == explanation
    assert sim.peek(*HITAG_S, 1).hex() == 'ca0080aa'


def test_terminal_is_asked_and_only_yes_goes_ahead(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S)
    for answer, status, page in (('', 1, 'ca0000aa'), ('no', 1, 'ca0000aa'), ('Y', 0, 'ca0080aa')):
        terminal = rfidctl.terminal('lock', '4-5')
        terminal.expect_exact('Go ahead? [y/N]')
        assert '4-5' in terminal.before
        terminal.sendline(answer)
        leave(terminal, status)
        assert sim.peek(*HITAG_S, 1).hex() == page


def test_tag_swapped_during_the_question_is_not_written(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S)
    terminal = rfidctl.terminal('lock', '4-5')
    terminal.expect_exact('[y/N]')
    desk.place('front', ('hitag-s', '311E4572'))
    terminal.sendline('y')
    assert 'tag has left' in leave(terminal, 1)
    assert sim.stats()['tag_writes'] == 0


def test_lock_holds_until_unlock(rfidctl, desk):
    desk.with_tag('lf1s', HITAG_S)
    assert '4-5' in rfidctl.misused('lock', '4', '--force')
    assert rfidctl.json('lock', '4-5', '--force')['permanent'] is False
    rfidctl.fails('write', '4', '00000001')
    assert rfidctl('unlock', '4-5', '--force').out.endswith('to unlock pages 4-5.')
    rfidctl('write', '4', '00000001')


def test_half_failed_write_tells_the_truth_about_each_page(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S)
    sim.after(3, 'remove', only='write')
    result = rfidctl('write', '8', 'A55A0102' * 6, '--json', status=1)
    told = json.loads(result.out)
    changed = {page for page in range(8, 14) if any(sim.peek(*HITAG_S, page))}
    assert set(told['written']) <= changed <= {*told['written'], *told['unknown']}
    assert told['unwritten'] == [11, 12, 13] and 10 in told['unknown']
    assert ['Not', 'written:', 'pages', '11-13'] in rows(result.err)
    assert result.err.count('Written:') == result.err.count('Unknown:') == 1


def test_ctrl_c_lets_a_write_finish_and_reports_it(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S)
    terminal = rfidctl.terminal('write', '32', MANY_PAGES)
    terminal.expect(r'Writing \[#+ +\] \d+/32')
    terminal.sendintr()
    terminal.expect('Waiting for the current write')
    assert 'Wrote pages 32-63' in leave(terminal, -signal.SIGINT)
    assert sim.peek(*HITAG_S, 32, 32) == bytes.fromhex(MANY_PAGES)


def test_daemon_that_dies_in_a_write_leaves_the_pages_unknown(rfidctl, desk, daemon):
    sim = desk.with_tag('lf1s', HITAG_S)
    writing = rfidctl.start('write', '32', MANY_PAGES)
    sim.wait_stats(lambda stats: stats['tag_writes'] > 0)
    killed, daemon.process = daemon.process, None
    killed.kill()
    killed.wait()
    assert 'not known what was written' in writing.finish(1).err


def test_password_comes_from_the_command_line_a_file_or_a_prompt(rfidctl, desk, tmp_path):
    sim = desk.with_tag('tagtracer', EM4X50)
    rfidctl('password', '11:22:33:44', '--force')
    assert sim.peek(*EM4X50, 0).hex() == '11223344'
    (tmp_path / 'old').write_text('# the door\r\n11223344\r\n', encoding='utf-16')
    (tmp_path / 'new').write_text('0xa1b2c3d4', encoding='utf-8-sig')
    rfidctl('password', '--password-file', 'old', '--new-password-file', 'new', '--force')
    assert sim.peek(*EM4X50, 0).hex() == 'a1b2c3d4'

    terminal = rfidctl.terminal('password', '--ask-password', '--required', 'yes')
    screen = ''
    for question, answer in (("tag's password", 'A1B2C3D4'), ('new password', 'CAFEF00D'),
                             ('again', 'cafef00d'), ('Go ahead', 'y')):
        terminal.expect(question)
        screen += terminal.before.upper()
        terminal.sendline(answer)
    screen += leave(terminal).upper()
    assert 'CAFEF00D' not in screen and 'A1B2C3D4' not in screen
    assert sim.peek(*EM4X50, 0).hex() == 'cafef00d'
    rfidctl.fails('write', '5', '00000001')
    rfidctl('write', '5', '00000001', '--password', 'CAFEF00D')


def test_doubtful_password_is_refused_and_not_shown(rfidctl, tmp_path):
    for contents in ('', '1122334', '11223344\n55667788\n', 'password=11223344'):
        (tmp_path / 'secret').write_text(contents)
        told = rfidctl.fails('read', '4', '--password-file', 'secret')
        assert 'one line of 8 hex digits' in told and '1122' not in told
    terminal = rfidctl.terminal('password')
    for question, answer in (('new password', '11223344'), ('again', '11223345')):
        terminal.expect(question)
        terminal.sendline(answer)
    assert 'do not match' in leave(terminal, 1)


def test_ctrl_c_at_a_password_prompt_brings_the_echo_back(rfidctl):
    terminal = rfidctl.terminal('password')
    terminal.expect('new password')
    assert not terminal.getecho()
    terminal.sendintr()
    leave(terminal, -signal.SIGINT)
    assert terminal.getecho()


def test_hidden_pages_need_the_password(rfidctl, desk):
    sim = desk.with_tag('tagtracer', EM4X50)
    sim.poke(*EM4X50, 5, '01020304')
    rfidctl('lock', '5-6', '--hide', '--force')
    assert '--ask-password' in rfidctl.fails('read', '5')
    assert rfidctl.json('read', '5', '--password', '00000000')['data'] == '01020304'


def test_halt_silences_the_tag(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S)
    rfidctl('halt')
    assert sim.tag_stats(*HITAG_S)['halted']


@pytest.mark.parametrize('old, pages', [('Alexandra Smith', '4-7'), ('Alexandra', '4-6'),
                                        ('Grüße aus Köln!', '4-8')])
def test_old_text_behind_a_shorter_one_is_pointed_out(rfidctl, desk, old, pages):
    desk.with_tag('lf1s', HITAG_S)
    assert 'Warning' not in rfidctl('write', '4', '--text', old).err
    told = rfidctl('write', '4', '--text', 'Anna Lee').err
    assert 'old text follows in page 6' in told and f'write {pages} --text' in told
    assert 'Warning' not in rfidctl('write', pages, '--text', 'Anna Lee').err
    assert rfidctl('read', '--text', '4-9').out == 'Anna Lee'
    assert 'Warning' not in rfidctl('write', '63', '--text', 'last').err


def test_dump_with_a_page_that_does_not_answer_says_that_it_is_incomplete(rfidctl, desk):
    sim = desk.with_tag('lf1s', HITAG_S, pages=8)
    assert 'incomplete' not in rfidctl('dump').err
    sim.fault('weak-page', True, 6)
    assert 'incomplete: page 6' in rfidctl('dump', 'file').err


@pytest.mark.parametrize('driver, tag', [('lf1s', HITAG_S), ('tagtracer', EM4X50)])
@pytest.mark.parametrize('saved_locked', [False, True])
def test_restore_of_everything_unlocks_first(rfidctl, desk, driver, tag, saved_locked):
    sim = desk.with_tag(driver, tag)
    rfidctl('write', '4', '11111111', '22222222')
    if saved_locked:
        rfidctl('lock', '4-7', '--force')
    saved = sim.peek(*tag)
    rfidctl('dump', 'file')
    sim.poke(*tag, 5, '33333333')
    rfidctl('lock', '4-7', '--force')
    locked = sim.peek(*tag)

    assert 'locked' in rfidctl.fails('restore', 'file', '--force')
    assert '--force' in rfidctl.fails('restore', 'file', '--all')
    rfidctl('restore', 'file', '--all', '--force', '--dry-run')
    assert sim.peek(*tag) == locked
    assert 'Unlocked pages 4-7' in rfidctl('restore', 'file', '--all', '--force').err
    assert sim.peek(*tag) == saved
