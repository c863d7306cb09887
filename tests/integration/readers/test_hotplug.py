"""USB adapters that come and go, and which of them the daemon may open."""
import itertools

import pytest

from support.bus import MANAGER
from support.programs import until
from support.rig import CARD, OTHER_CARD, present, tap
from support.usb import Adapter

AUTO_PROBE = '[daemon]\nAutoProbe=true\n'


def marked(driver, name=None):
    return {'RFIDD_DRIVER': driver, **({'RFIDD_NAME': name} if name else {})}


def wait_listed(rig, adapter):
    until(lambda: any(port['present'] and port['usb-path'] == adapter.usb_path
                      for port in rig.ports()),
          f'{adapter.node} in ListPorts')


def adopt(rig, adapter, reader):
    wait_listed(rig, adapter)
    assert rig.client.call(MANAGER, 'AddReader', adapter.device, reader.model,
                           name=reader.name) == reader.path
    reader.wait()


def assert_wired_right(readers):
    """Each simulator's card must turn up under that reader's name."""
    for reader in readers:
        reader.wait()
    cards = list(zip(readers, itertools.cycle([CARD, OTHER_CARD])))
    for reader, card in cards:
        reader.sim.place(*card)
    for reader, card in cards:
        reader.expect_arrival(card)
        reader.sim.remove()
    for reader, card in cards:
        reader.expect_removal(card)


def test_an_unmarked_port_is_listed_and_never_opened(rig, usb):
    early = usb.plug(Adapter(rig.simulate('early', 'lf1s').sim, 'ttyUSB0', 1, 'A50285BI'))
    rig.start()
    late = usb.plug(Adapter(rig.simulate('late', 'tagtracer').sim, 'ttyACM0', 2, chip='cdc_acm'))
    witness = rig.simulate('witness', 'lf1s')
    usb.plug(Adapter(witness.sim, 'ttyUSB1', 3, 'B1', marks=marked('auto', 'witness')))

    assert_wired_right([witness])

    assert rig.port(device='/dev/ttyUSB0') == {
        'device': '/dev/ttyUSB0', 'present': True, 'vendor-id': '0403', 'product-id': '6001',
        'vendor': 'FTDI', 'product': 'FT232R USB UART', 'serial': 'A50285BI', 'interface': '00',
        'usb-path': early.usb_path, 'kernel-driver': 'ftdi_sio'}
    assert not {'name', 'serial', 'reader'} & set(rig.port(device='/dev/ttyACM0'))
    assert rig.reader_names() == ['witness']
    usb.unplug(late)
    until(lambda: len(rig.ports()) == 2, 'the port to leave the list')
    rig.daemon.stop()
    assert early.sim.stats()['opens'] == late.sim.stats()['opens'] == 0


def test_marked_ports_are_readers_whenever_they_come(rig, usb):
    early, acm = rig.simulate('front', 'rwd-qt'), rig.simulate('reader0', 'tagtracer')
    relabelled = rig.simulate('back', 'id12')
    usb.plug(Adapter(early.sim, 'ttyUSB0', 1, 'A1', marks=marked('rwd-qt', 'front')))
    plain = usb.plug(Adapter(relabelled.sim, 'ttyUSB1', 3, 'C1'))
    rig.start()

    usb.plug(Adapter(acm.sim, 'ttyACM0', 2, chip='cdc_acm', marks=marked('auto')))
    usb.mark(plain, **marked('id12', 'back'))

    assert_wired_right([early, acm, relabelled])
    assert acm.wait()['Device'] == '/dev/ttyACM0'
    assert rig.port(name='reader0', source='udev', driver='auto')['reader'] == acm.path
    error = rig.client.refused(MANAGER, 'RemoveReader', 'front')
    assert error.name == 'Failed' and 'udev' in error.message


def test_a_wrong_mark_is_logged_and_opens_nothing(rig, usb):
    wrong = usb.plug(Adapter(rig.simulate('wrong', 'lf1s').sim, 'ttyUSB0', 1, 'A1',
                             marks=marked('lf2s')))
    misnamed = rig.simulate('reader0', 'id12')
    usb.plug(Adapter(misnamed.sim, 'ttyUSB1', 2, 'B1', marks=marked('id12', 'front door')))
    rig.start()

    assert_wired_right([misnamed])

    assert wrong.sim.stats()['opens'] == 0
    assert 'lf2s' in rig.daemon.log and 'front door' in rig.daemon.log


@pytest.mark.parametrize('source', ['udev', 'adopted', 'auto-probe', 'config'])
def test_readers_keep_their_names_under_other_numbers_and_in_other_sockets(rig, usb, source):
    readers = [rig.simulate(f'reader{n}', 'tagtracer') for n in range(2)]
    adapters = [Adapter(reader.sim, f'ttyUSB{n}', n + 1, f'SERIAL{n}',
                        marks=marked('tagtracer') if source == 'udev' else {})
                for n, reader in enumerate(readers)]
    rig.daemon.config.write_text({
        'auto-probe': AUTO_PROBE,
        'config': ''.join(f'[reader reader{n}]\nDevice={adapter.by_id}\n'
                          for n, adapter in enumerate(adapters))}.get(source, ''))
    rig.start()
    for adapter, reader in zip(adapters, readers):
        usb.plug(adapter)
        if source == 'adopted':
            adopt(rig, adapter, reader)
        wait_listed(rig, adapter)
    assert [port['source'] for port in rig.ports()] == [source] * 2

    for adapter, reader in zip(adapters, readers):
        usb.unplug(adapter)
        reader.wait_gone()
    usb.plug(adapters[1], node='ttyUSB0', socket=1)
    usb.plug(adapters[0], node='ttyUSB1', socket=2)
    assert_wired_right(readers)

    rig.restart()
    assert_wired_right(readers)
    assert len(rig.ports()) == 2


@pytest.mark.parametrize('serial', [None, '0001'], ids=['no serial', 'one serial for both'])
def test_like_adapters_are_told_apart_by_their_sockets(rig, usb, serial):
    readers = [rig.simulate('front', 'id12'), rig.simulate('back', 'id12')]
    rig.start()
    adapters = []
    for n, reader in enumerate(readers):
        adapters.append(usb.plug(Adapter(reader.sim, f'ttyUSB{n}', n + 1, serial, 'ch341')))
        adopt(rig, adapters[n], reader)
    assert [port.get('serial-shared', False) for port in rig.ports()] == [bool(serial)] * 2

    for adapter, reader in zip(adapters, readers):
        usb.unplug(adapter)
        reader.wait_gone()
    assert [port['present'] for port in rig.ports()] == [False] * 2
    usb.plug(adapters[1], node='ttyUSB0')
    assert readers[1].wait()['Device'] == '/dev/ttyUSB0'
    assert rig.reader_names() == ['back']
    usb.plug(adapters[0], node='ttyUSB1')
    assert_wired_right(readers)

    rig.restart()
    assert_wired_right(readers)


@pytest.mark.parametrize('serial', [None, '0001'], ids=['no serial', 'one serial for both'])
def test_the_twin_of_an_adopted_adapter_is_not_opened(rig, usb, serial):
    reader, printer = rig.simulate('front', 'id12'), rig.simulate('printer', 'lf1s').sim
    rig.start()
    ours = usb.plug(Adapter(reader.sim, 'ttyUSB0', 1, serial, 'ch341'))
    adopt(rig, ours, reader)

    twin = usb.plug(Adapter(printer, 'ttyUSB1', 2, serial, 'ch341'))
    wait_listed(rig, twin)
    usb.unplug(ours)
    reader.wait_gone()
    rig.restart()

    assert rig.reader_names() == []
    usb.plug(ours)
    assert_wired_right([reader])
    assert printer.stats()['opens'] == 0


def test_a_stranger_under_an_adopted_readers_old_number_is_not_opened(rig, usb):
    reader, printer = rig.simulate('front', 'id12'), rig.simulate('printer', 'lf1s').sim
    rig.start()
    ours = usb.plug(Adapter(reader.sim, 'ttyUSB0', 1, 'A1'))
    adopt(rig, ours, reader)

    usb.unplug(ours)
    usb.plug(Adapter(printer, 'ttyUSB0', 1, 'B2'))
    usb.plug(ours, node='ttyUSB1', socket=2)

    reader.wait(State='ready', Device='/dev/ttyUSB1')
    assert printer.stats()['opens'] == 0


def test_each_interface_of_one_adapter_is_a_port_of_its_own(rig, usb):
    readers = [rig.simulate('front', 'id12'), rig.simulate('back', 'id12')]
    adapters = [usb.plug(Adapter(reader.sim, f'ttyUSB{n}', 1, 'DUAL', interface=n))
                for n, reader in enumerate(readers)]
    rig.start()
    for adapter, reader in zip(adapters, readers):
        adopt(rig, adapter, reader)
    assert not any(port.get('serial-shared') for port in rig.ports())

    for adapter, reader in zip(adapters, readers):
        usb.unplug(adapter)
        reader.wait_gone()
    usb.plug(adapters[1], node='ttyUSB0', socket=4)
    usb.plug(adapters[0], node='ttyUSB1', socket=4)

    assert_wired_right(readers)


def test_a_port_named_in_every_way_is_one_reader_as_configured(rig, usb):
    reader = rig.simulate('front', 'lf1s')
    adapter = usb.plug(Adapter(reader.sim, 'ttyUSB0', 1, 'A1', marks=marked('id12', 'marked')))
    rig.daemon.config.write_text(f'{AUTO_PROBE}[reader front]\nDevice={adapter.by_id}\n')
    rig.start()

    assert rig.client.call(MANAGER, 'AddReader', adapter.device, 'rdm630') == reader.path

    assert reader.wait()['Driver'] == 'lf1s'
    assert [(port['name'], port['source'], port['serial']) for port in rig.ports()] == [
        ('front', 'config', 'A1')]
    assert reader.sim.stats()['opens'] == 1


def test_a_port_that_vanishes_at_once_goes_cleanly_and_leaves_a_hint(rig, usb):
    reader = rig.simulate('front', 'id12')
    rig.start()
    adapter = usb.plug(Adapter(reader.sim, 'ttyUSB0', 1, chip='ch341',
                               marks=marked('id12', 'front')))
    reader.wait(Name='front')

    usb.unplug(adapter)

    reader.wait_gone()
    assert 'brltty' in until(lambda: rig.port(name='front').get('hint'), 'a hint')
    assert 'brltty' in rig.daemon.log
    usb.plug(adapter)
    reader.wait()
    assert 'hint' not in rig.port(name='front', present=True)
    tap([reader], CARD)


def test_a_tag_on_an_unplugged_adapter_is_removed_before_its_reader(rig, usb):
    reader = rig.simulate('front', 'lf1s')
    adapter = usb.plug(Adapter(reader.sim, 'ttyUSB0', 1, 'A1', marks=marked('lf1s', 'front')))
    rig.start()
    reader.wait()
    present([reader], CARD)

    usb.unplug(adapter)

    reader.wait_gone()
    reader.expect_removal(CARD, 'reader-lost')
    assert [signal.args[0] for signal in rig.client.named('InterfacesRemoved')] == [
        f'{reader.path}/tag_{CARD.id}', reader.path]
    assert rig.client.objects() == {}
