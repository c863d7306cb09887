"""One simulated reader behind the daemon, with a tag on it, and the tags that the tests use."""
from support.bus import reader_path
from support.rig import CARD as EM4100, HITAG1, HITAG_S, MCRF200, RWD_FAMILY, Tag  # noqa: F401
from support.scene import present, section, tag_path

HITAG2 = Tag('hitag2', '04B1201B')
EM4X50 = Tag('em4x50', '20210000')

# Every reader with every chip that it can write.
PAIRS = [('lf1s', HITAG_S), ('lf1s', HITAG1), ('tagtracer', EM4X50), ('tagtracer', HITAG1),
         ('tagtracer', HITAG2), ('rwd-qt', HITAG_S), ('rwd-qt', HITAG1), ('rwd-qt', HITAG2)]
USER_PAGES = {'hitag-s': range(2, 64), 'hitag1': range(16, 64), 'hitag2': range(4, 8),
              'em4x50': range(3, 32)}
CONFIG_PAGE = {'hitag-s': 1, 'hitag1': 1, 'hitag2': 3, 'em4x50': 1}

NAME = 'bench'
READER = reader_path(NAME)
SPEED = 10


def label(value):
    """For the names of parametrized tests."""
    return value.type if isinstance(value, Tag) else None


def twin(tag):
    """Another tag of the same chip."""
    return Tag(tag.type, '5E' + tag.id[2:])


def pattern(pages, salt=0):
    """Data that differs from page to page, and from salt to salt."""
    return b''.join(bytes([0xA5, page, salt, 0xFF - page]) for page in pages)


class Rig:
    """Calls go to the tag's object, unless they begin with a path."""

    def __init__(self, simulators, daemon, client):
        self.simulators, self.daemon, self.client = simulators, daemon, client
        self.sim = self.tag = self.path = None

    def start(self, driver, tag=None, memory=None, pages=None, settings=None, speed=SPEED, **keys):
        """`memory` maps pages to what they hold at first; `keys` go to the reader's section."""
        paced = {'repeat-ms': 30 * speed} if driver == 'tagtracer' else {}
        self.sim = self.simulators(NAME, driver, speed=speed, settings=paced | (settings or {}))
        if tag and driver == 'rwd-qt':
            self.sim.preset(16, RWD_FAMILY[tag.type])
        if tag:
            self.sim.place(*tag, pages=pages)
        for page, data in (memory or {}).items():
            self.sim.poke(*tag, page, data)
        self.daemon.config.write_text(section(NAME, self.sim, **{'RemovalMs': 50} | keys))
        self.daemon.start(verbose=False)
        self.tag, self.path = tag, tag and tag_path(NAME, tag.id)
        self.wait(Tags=[self.path] if tag else [])
        self.sim.trace()
        return self

    def wait(self, **wanted):
        return self.client.wait_reader(NAME, **{'State': 'ready'} | wanted)

    def present(self, tag):
        """Empties the field, and then presents the tag."""
        self.sim.remove()
        self.wait(Tags=[])
        self.tag, self.path = tag, present(self.client, NAME, self.sim, tag)

    def _addressed(self, args):
        return args if args[0].startswith('/') else (self.path, *args)

    def begin(self, *args, **options):
        return self.client.begin(*self._addressed(args), **options)

    def call(self, *args, **options):
        return self.client.call(*self._addressed(args), **options)

    def refused(self, *args, **options):
        return self.client.refused(*self._addressed(args), **options)

    def read(self, first, count=1, **options):
        return bytes(self.call('Read', first, count, **options))

    def dump(self, **options):
        """Maps each page to its state and data."""
        return {page: (state, bytes(data)) for page, state, data in self.call('Dump', **options)}

    def holds(self, first, count=1):
        """What is on the tag, in hex."""
        return self.sim.peek(*self.tag, first, count).hex().upper()

    def memory(self):
        return self.sim.peek(*self.tag)

    def write_attempts(self, tag=None):
        return self.sim.tag_stats(*(tag or self.tag))['write_attempts']

    def sent(self, kind=None):
        """The names of the commands sent since the start, or of those of one kind."""
        return [each.name for each in self.sim.host_commands() if kind in (None, each.kind)]

    def assert_never_removed(self):
        assert self.client.properties(READER)['Tags'] == [self.path]
        assert self.client.named('TagRemoved') == []
        assert len(self.client.named('TagDetected')) == 1
