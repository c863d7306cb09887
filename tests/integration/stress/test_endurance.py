"""Memory and descriptors stay flat over many taps and replugs."""
import itertools
import statistics
from unittest.mock import ANY

from support.frames import frame
from support.rig import ANNOUNCING, CARD, OTHER_CARD, Tag, forget_signals
from support.usage import usage
from support.usb import Adapter

# The allocator's own unrest. In a full soak it is under 3 bytes a tap, and a leak is 32 at least.
ALLOWED_GROWTH_KIB = 256


def measure(rig, readers, one_round, rounds):
    """Returns the usage after a tenth as many rounds to warm up, and after each quarter."""
    samples = []
    for count in [max(rounds // 10, 2)] + [rounds // 4] * 4:
        for _ in range(count):
            one_round()
            forget_signals(readers)
        rig.client.objects()
        samples.append(usage(rig.daemon.process))
    return samples


def assert_flat(samples, what, report):
    # A leak shows in every quarter. A deeper backlog of signals than ever before is a single step.
    usual_growth = statistics.median(after.anonymous_kib - before.anonymous_kib
                                     for before, after in zip(samples, samples[1:]))
    report(f'{what}; after warming up and after each quarter:\n'
           + '\n'.join(f'  {field}: {[getattr(sample, field) for sample in samples]}'
                       for field in samples[0]._fields),
           4 * usual_growth, ALLOWED_GROWTH_KIB)
    assert {sample.descriptors for sample in samples} == {samples[0].descriptors}


def test_taps_leave_nothing_behind(rig, scale, report):
    # Each card stays until the next displaces it, so that no time goes on waiting for removals.
    polled = rig.add_each(['lf1s', 'tagtracer', 'rwd-qt'], RemovalMs=60000)
    streaming = rig.add_each(['rdm6300', 'parallax', *ANNOUNCING], speed=1000, RemovalMs=60000)
    readers = polled + streaming
    rig.start(verbose=False)
    numbers = itertools.count(1)
    last = {}
    # A burst that keeps the sanitized daemon busy for a second is a stall, and the next is dropped.
    batch_size = scale(2, 20)

    def one_round():
        batch = [Tag('em4100', f'{next(numbers):010X}') for _ in range(batch_size)]
        # A simulator remembers every tag, and has room for only so many.
        turn = [OTHER_CARD if last.get('lf1s') == CARD else CARD]
        for reader in polled:
            reader.sim.place(*turn[0])
        for reader in streaming:
            # Three running displace a tag, and five have them wherever a busy machine pauses.
            repeats = 1 if reader.model in ANNOUNCING else 5
            reader.sim.send(b''.join(frame(reader.model, card) * repeats for card in batch))
        for reader in readers:
            for card in turn if reader in polled else batch:
                if reader.name in last:
                    reader.expect_removal(last[reader.name], ANY)
                reader.expect_arrival(card)
                last[reader.name] = card

    rounds = scale(4, 1000)
    samples = measure(rig, readers, one_round, rounds)
    assert_flat(samples, f'{rounds * (len(polled) + batch_size * len(streaming))} taps', report)


def test_replugs_leave_nothing_behind(rig, usb, scale, report):
    by_path = rig.add_each(['tagtracer', 'rdm6300'])
    by_udev = [rig.simulate(model, model) for model in ('lf1s', 'rwd-qt')]
    adapters = [usb.plug(Adapter(reader.sim, f'ttyUSB{n}', n + 1, f'SERIAL{n}',
                                 marks={'RFIDD_DRIVER': driver, 'RFIDD_NAME': reader.name}))
                for n, (reader, driver) in enumerate(zip(by_udev, ['auto', 'rwd-qt']))]
    readers = by_path + by_udev
    for reader in readers:
        reader.sim.place(*CARD)
    rig.start(verbose=False)
    for reader in readers:
        reader.expect_arrival(CARD, initial=True)

    def one_round():
        for reader in by_path:
            reader.sim.unplug()
        for adapter in adapters:
            usb.unplug(adapter)
        for reader in readers:
            reader.expect_removal(CARD, 'reader-lost')
            reader.wait_gone()
        for reader in by_path:
            reader.sim.plug()
        for adapter, node in zip(adapters, [adapter.node for adapter in reversed(adapters)]):
            usb.plug(adapter, node=node)
        for reader in readers:
            reader.expect_arrival(CARD, initial=True)

    rounds = scale(4, 252)
    samples = measure(rig, readers, one_round, rounds)
    assert_flat(samples, f'{rounds * len(readers)} replugs', report)
    assert len(rig.ports()) == len(readers)
