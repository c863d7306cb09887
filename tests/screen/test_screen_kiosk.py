"""From a tap on a simulated reader, through the daemon and the gate, to the page in a browser."""
import contextlib

from support.doors import Doors
from support.gate import ID, OTHER_ID, PRINTED, Gate
from support.programs import until
from support.scene import Simulators, present, section

NAME = '<script>alert(1)</script> Zoë'


def test_badge_is_greeted_and_its_session_runs_from_the_page(screen, browser, daemon, client, bus,
                                                             tmp_path):
    def tap(tag_id):
        present(client, 'front', sim, ('em4100', tag_id))
        sim.remove()
        client.wait_reader('front', Tags=[])

    with contextlib.ExitStack() as stack:
        sim = Simulators(tmp_path, stack)('front', 'lf1s')
        daemon.config.write_text(section('front', sim))
        daemon.start()
        client.wait_reader('front')
        gate = Gate(tmp_path, bus)
        gate('add', PRINTED, '--name', NAME)
        stack.callback(gate.stop)
        gate.start()

        # A screen that starts after a tap greets nobody.
        gate.entry_after(lambda: tap(ID))
        browser.open(screen.start().url)
        assert 'Zoë' not in browser.wait_text('front')
        events = screen.events()
        tap(ID)
        browser.wait_text(f'Welcome, {NAME}')
        tap(OTHER_ID)
        browser.wait_text('No access', 'not registered')

        gate.stop()
        browser.wait_text('Out of service', 'not running')
        gate.configure(front={'Mode': 'toggle', 'SessionSeconds': 600})
        gate.start()
        browser.wait_text('Tap your badge')
        tap(ID)
        browser.wait_text(f'Welcome, {NAME}', '9:', 'More time')
        doors = Doors(bus.address)
        stack.callback(doors.close)
        before = doors.get('EndsUsec')
        browser.click('#extend')
        until(lambda: doors.get('EndsUsec') > before, 'the extension')
        browser.click('#finish')
        browser.wait_text(f'Goodbye, {NAME}')
        events.next('decided', reason='unknown')
        events.next('session-ended', cause='request')
        assert ID not in str(events.seen) and PRINTED[2:] not in str(events.seen)

        sim.unplug()
        browser.wait_text('Out of service', 'reader is not available')
        sim.plug()
        browser.wait_text('Tap your badge')
