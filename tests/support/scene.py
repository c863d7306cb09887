"""Simulated readers in the daemon's configuration, and a write that is cut short."""
from support.bus import reader_path
from support.sim import Sim

# For each reader that can write, a tag with memory that it sees at factory settings.
WRITABLE = {'lf1s': ('hitag-s', '21A5B473'), 'tagtracer': ('hitag1', '1A2B3C4D'),
            'rwd-qt': ('hitag1', '04A1B2C3')}
# The upper half is user memory on both chips.
UPPER_PAGES = range(32, 64)


def tag_path(reader, tag_id):
    return f'{reader_path(reader)}/tag_{tag_id}'


def section(name, sim, **keys):
    lines = {'Device': sim.path, 'Driver': sim.driver, **keys}
    return f'[reader {name}]\n' + ''.join(f'{key}={value}\n' for key, value in lines.items())


def present(client, reader, sim, tag):
    """Places the tag, and returns its object once the daemon has it."""
    path = tag_path(reader, tag[1])
    sim.place(*tag)
    client.wait_reader(reader, State='ready', Tags=[path])
    return path


class Simulators:
    """Starts simulators by name, and ends them all."""

    def __init__(self, directory, stack):
        self.directory, self.stack = directory, stack

    def __call__(self, name, driver, **options):
        return self.stack.enter_context(Sim(driver, link=self.directory / f'{name}.tty', **options))


class LongWrite:
    """A write of many pages, which has just reached the tag when this returns."""

    def __init__(self, client, path, sim, tag, polkit=None):
        self.client, self.sim, self.tag = client, sim, tag
        self.pages = {page: bytes([0xA5, page, 0x5A, page]) for page in UPPER_PAGES}
        trigger = sim.before(2, 'get speed', only='write')
        self.call = client.begin(path, 'Write', UPPER_PAGES.start, b''.join(self.pages.values()))
        if polkit:
            # The polkit mock cannot answer during wait_trigger(), so let it answer first.
            polkit.next_question()
        sim.wait_trigger(trigger)

    def assert_stopped_between_pages(self):
        """The caller was told exactly which pages the tag now holds."""
        assert self.call.wait().error.name == 'ReaderLost'
        _, told = self.client.next('WriteFailed')
        held = {page: self.sim.peek(*self.tag, page) for page in UPPER_PAGES}
        assert told['unknown'] == []
        assert len(told['written']) >= 2 and told['unwritten']
        assert told['written'] == [page for page in held if held[page] == self.pages[page]]
        assert told['unwritten'] == [page for page in held if held[page] == bytes(4)]
