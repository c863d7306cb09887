"""The baseline for the PN532: a polling loop on libnfc, which prints lines as the listener does.

The chip itself waits for a tag, which is the quickest way that libnfc offers.
"""
import ctypes
import time

ISO14443A, BAUD_106 = 1, 1


class Modulation(ctypes.Structure):
    _fields_ = [('kind', ctypes.c_int), ('baud', ctypes.c_int)]


class Target(ctypes.Structure):
    _pack_ = 1
    _fields_ = [('atqa_and_sak', ctypes.c_uint8 * 3), ('uid_size', ctypes.c_size_t),
                ('uid', ctypes.c_uint8 * 10), ('rest', ctypes.c_uint8 * 1024)]


def report(signal, target):
    uid = bytes(target.uid)[:target.uid_size].hex().upper()
    print(f'0 {time.monotonic_ns() // 1000} {signal} {uid}\n', end='', flush=True)


def main():
    nfc, context, target = ctypes.CDLL('libnfc.so.6'), ctypes.c_void_p(), Target()
    nfc.nfc_open.restype = ctypes.c_void_p
    nfc.nfc_init(ctypes.byref(context))
    device = ctypes.c_void_p(nfc.nfc_open(context, None))
    assert device and nfc.nfc_initiator_init(device) == 0
    print('ready\n', end='', flush=True)
    while True:
        # Without a tag, the call gives up after a while.
        if nfc.nfc_initiator_select_passive_target(device, Modulation(ISO14443A, BAUD_106), None,
                                                   ctypes.c_size_t(0), ctypes.byref(target)) <= 0:
            continue
        report('TagDetected', target)
        while nfc.nfc_initiator_target_is_present(device, None) == 0:
            time.sleep(0.001)
        report('TagRemoved', target)


if __name__ == '__main__':
    main()
