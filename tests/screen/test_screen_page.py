"""The page, in headless Chromium, against a stand-in for the gate."""
import contextlib
import functools
import http.server
import signal
import threading

from support.gate import boottime_usec
from support.programs import ROOT, until

MARKUP = '<script>x=1</script><img src=x onerror="x=1">&amp; {door} $&'
FITS = '''[...document.querySelectorAll("header, main > *, #alarm")].every((each) => {
    const box = each.getBoundingClientRect();
    return box.left >= 0 && box.top >= 0 && box.right <= innerWidth + 1
        && box.bottom <= innerHeight + 1; })'''


def show_every_state(browser, doors):
    doors.decide('kiosk', 'granted', 'ok', MARKUP)
    browser.wait_text(f'Welcome, {MARKUP}')
    assert browser.value('[typeof x, document.querySelector("h1").children.length]') == [
        'undefined', 0]
    for reason, words in ('expired', 'has expired'), ('a-new-reason', 'cannot be used'):
        doors.decide('kiosk', 'denied', reason, 'Member')
        assert 'Member' not in browser.wait_text('No access', words)

    doors.start_session('kiosk', '')
    assert 'More time' not in browser.wait_text('Welcome\n', 'Finish')
    doors.start_session('kiosk', 'W' * 200, seconds=7200)
    doors.set('kiosk', Alarm='held')
    browser.wait_text('1:59:', 'More time', 'close the door')
    for size in (480, 800), (800, 480), (1280, 720):
        browser.resize(*size)
        assert browser.value(FITS), size
    doors.set('kiosk', Alarm='', Holder='Member', EndsUsec=boottime_usec() + 59_000_000)
    browser.wait_text('about to end')
    doors.end_session('kiosk', 'timeout')
    browser.wait_text('Goodbye, Member', 'time ran out')
    doors.set('kiosk', FaultCode='reader')
    browser.wait_text('Out of service', 'reader is not available')
    doors.set('kiosk', State='unlocked')
    browser.wait_text('Unlocked')
    doors.set('kiosk', FaultCode='lock')
    browser.wait_text('Out of service', 'lock cannot')
    doors.set('kiosk', State='locked', FaultCode='', Mode='while-present')
    browser.wait_text('Place your badge')


def come_back_with_a_new_look(browser, screen, doors):
    screen.kill()
    browser.wait_text('Out of service', 'reconnecting')
    doors.decide('kiosk', 'granted', 'ok', 'Missed')
    doors.set('kiosk', State='unlocked')
    screen.config.write_text('[texts]\nunlocked=Offen: {door}\n[colours]\nBackground=#102030\n')
    screen.start()
    assert 'Missed' not in browser.wait_text('Offen: kiosk')
    assert browser.value('getComputedStyle(document.body).backgroundColor') == 'rgb(16, 32, 48)'
    until(lambda: browser.value('document.querySelector("img").naturalWidth'), 'the logo')


def notice_a_hung_server(browser, screen):
    screen.process.send_signal(signal.SIGSTOP)
    try:
        browser.wait_text('Out of service')
    finally:
        screen.process.send_signal(signal.SIGCONT)
    browser.wait_text('Offen')


@contextlib.contextmanager
def own_site(directory):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=directory)
    with http.server.ThreadingHTTPServer(('127.0.0.1', 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f'http://127.0.0.1:{server.server_port}'
        server.shutdown()


def use_the_example_from_another_origin(browser, screen, doors, directory):
    example = (ROOT / 'clients/screen/system/own-page.html').read_text()
    (directory / 'own.html').write_text(example.replace(':8125', f':{screen.port}'))
    doors.start_session('kiosk', MARKUP)
    with own_site(directory) as origin:
        browser.open(f'{origin}/own.html')
        browser.wait_text('Out of service')
        browser.value(f'fetch("{screen.url}end", {{method: "POST", mode: "no-cors"}})')
        screen.stop()
        assert doors.calls == []
        screen.config.write_text(f'[screen]\nOrigins={origin}\n')
        screen.start()
        browser.open(f'{origin}/own.html?again')
        browser.wait_text(f'Hello, {MARKUP}')
        browser.click('button')
        assert until(lambda: doors.calls, 'the call') == [('End', doors.path('kiosk'))]


def test_page_and_example_in_a_browser(screen, doors, browser, tmp_path):
    """One test, because starting the browser is most of the cost."""
    browser.open(screen.start().url)
    browser.wait_text('kiosk', 'Tap your badge')
    show_every_state(browser, doors)
    loaded = browser.value('performance.getEntriesByType("resource").map((each) => each.name)')
    assert loaded and all(name.startswith(screen.url) for name in loaded)
    come_back_with_a_new_look(browser, screen, doors)
    notice_a_hung_server(browser, screen)
    use_the_example_from_another_origin(browser, screen, doors, tmp_path)
