"""rfidctl id, against numbers that others have published."""
import pytest

from support.commands import rows

KEYS = 'hex dez10 dez8 wiegand26 dez5.5 ik2 unique ik3 zk'.split()
PUBLISHED = [
    '0102B0C1FD 0045138429 11583997 176,49661 00688.49661 00004340105725 80400D83BF '
    '000550830441407 08000400001308031115',
    'EACE141C42 3457424450 01317954 020,07234 52756.07234 01008479771714 5773283842 '
    '000375594170434 05070703020803080402',
    '0000009291 0000037521 00037521 000,37521 00000.37521 00000000037521 0000004989 '
    '000000000018825 00000000000004090809',
]
LEFT_OUT = {'dez10': 1, 'dez5.5': 1, 'dez8': 2, 'wiegand26': 2}


def readings(rfidctl, *words):
    return {each['read-as']: each['id'] for each in rfidctl.json('id', *words)}


@pytest.mark.parametrize('row', PUBLISHED, ids=lambda row: row[:10])
def test_every_notation_converts_both_ways(rfidctl, row):
    numbers = dict(zip(KEYS, row.split()))
    first = rfidctl.json('id', '0x' + numbers['hex'])[0]
    assert {'hex': first['id'], **first['notations']} == numbers
    for key, number in numbers.items():
        unknown = 2 * LEFT_OUT.get(key, 0)
        assert readings(rfidctl, number)[key] == '?' * unknown + numbers['hex'][unknown:]


def test_ambiguous_numbers_list_each_reading_with_the_printed_number_first(rfidctl):
    assert list(readings(rfidctl, '0030788590').items()) == [
        ('dez10', '??01D5CBEE'), ('hex', '0030788590'), ('unique', '000C1EA109')]
    assert readings(rfidctl, '11127706') == {
        'dez10': '??00A9CB9A', 'dez8': '????A9CB9A', 'wiegand26': '????6F6C3A'}
    result = rfidctl('id', '11127706')
    assert rows(result.out)[0] == ['Read', 'as', 'dez10', 'dez8', 'wiegand26']
    assert 'read in 3 ways' in result.err
    assert readings(rfidctl, '11127706', '--notation', 'wiegand26') == {'wiegand26': '????6F6C3A'}


def test_numbers_are_taken_as_people_type_them(rfidctl):
    for typed in ('01026f6c3a', '01:02:6F:6C:3A', '01 02 6f 6c 3a', '0x01,0x02,0x6F,0x6C,0x3A',
                  '01-02-6F-6C-3A', '026F6C3A', '40856634', '\u200e0040856634\u00a0',
                  '0040856634 111,27706', '623.27706', '4335823930'):
        assert rfidctl('id', '--format', 'wiegand26', *typed.split(' ')).out == '111,27706', typed
    for typed in ('111:27706', '111, 27706', '111/27706'):
        assert rfidctl('id', '--format', 'dez8', typed).out == '07302202'


def test_leading_zeros_stay(rfidctl):
    assert rfidctl('id', '0x0001000001', '--format', 'dez10').out == '0016777217'
    assert rfidctl('id', '0x0001000001', '--format', 'dez8').out == '00000001'


def test_a_byte_that_the_number_leaves_out_is_not_made_up(rfidctl):
    assert 'only the ID\'s last 4 bytes' in rfidctl.fails('id', '0040856634', '--format', 'hex')


def test_damaged_numbers_are_refused_with_the_cause(rfidctl):
    assert 'spreadsheet' in rfidctl.misused('id', '1.23E+11')
    assert 'not the same card' in rfidctl.misused('id', '0040856634', '111,27707')
    assert 'in dez8 notation' in rfidctl.misused('id', '--notation', 'dez8', '16777216')
    for typed in ('', '256,00001', '1,65536', '01026F6C3', '01026F6C3A00', '9' * 30, '1.5.6'):
        assert "not a tag's number" in rfidctl.misused('id', typed), typed


def test_id_with_its_xor_byte_is_read(rfidctl):
    assert rfidctl('id', '070067315809', '--format', 'dez10').out == '0006762840'
    assert rfidctl('id', '380090730FD4', '--format', 'dez10').out == '0009466639'


def test_number_with_no_default_reading_is_refused_with_its_readings(rfidctl):
    assert 'wiegand26 (EM4100 ????A955A1) or dez5.5 (EM4100 ??00A955A1)' in rfidctl.misused(
        'id', '169.21921', '--format', 'dez10')
    assert 'none is the default' in rfidctl('id', '169.21921').err


def test_animal_number_converts_both_ways(rfidctl):
    assert rfidctl('id', '900250000023921', '--format', 'hex').out == 'E13A3529A171'
    assert rfidctl('id', 'E13A3529A171', '--format', 'iso11784').out == '900250000023921'
    assert 'no dez10 number (FDX-B)' in rfidctl.fails('id', 'E13A3529A171', '--format', 'dez10')
