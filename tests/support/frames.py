"""The bytes in which each reader that talks unasked sends an EM4100."""
import functools
import operator


def frame(model, card):
    data = bytes.fromhex(card.id)
    checksum = functools.reduce(operator.xor, data)
    checked = f'{card.id}{checksum:02X}'.encode()
    mirrored = bytes(int(f'{byte:08b}'[::-1], 2) for byte in data).hex().upper()
    return {'rdm6300': b'\x02' + checked + b'\x03', 'rdm630': b'\x02' + checked + b'\x03',
            'id12': b'\x02' + checked + b'\r\n\x03', 'parallax': f'\n{card.id}\r'.encode(),
            '7941e': b'\x02\x0A\x02' + data + bytes([checksum ^ 0x0A ^ 0x02, 0x03]),
            'tagtracer': f'U{mirrored}\r\n'.encode()}[model]
