"""The tag is pulled or swapped, or the reader unplugged, at every step of a multi-page write."""
import pytest

from integration.operations.rig import (EM4X50, HITAG1, HITAG2, HITAG_S, label, pattern, twin)
from support.programs import until

# Where the reader has block commands, the pages take a block and a single page.
WRITES = [('lf1s', HITAG_S, range(4, 7)), ('lf1s', HITAG1, range(32, 37)),
          ('tagtracer', EM4X50, range(4, 6)), ('tagtracer', HITAG2, range(4, 6)),
          ('rwd-qt', HITAG1, range(34, 37))]
every_write = pytest.mark.parametrize('driver, tag, pages', WRITES, ids=label)


def is_identity_check(command):
    return command.data in (b'R\x00', b'R00', b'R20')


class Scene:
    """Writes again and again, each time with new data, and has one step go wrong."""

    def __init__(self, rig, driver, tag, pages):
        self.rig, self.tag, self.pages, self.round = rig, tag, pages, 0
        # A word that is not zero shows an EM4x50's later words to be open.
        rig.start(driver, tag, {3: pattern(range(3, 6))} if tag is EM4X50 else None)
        self.first = 'select' if driver == 'lf1s' else 'read'
        # A Hitag S that has just arrived may still be selected from telling its size.
        rig.begin('Read', 0, 1).wait()
        self.write().result()
        self.commands = self.since(self.mark)
        # A poll and an RWD QT's last identity check look alike, so one more step is taken.
        last = max(at for at, each in enumerate(self.commands) if each.kind in ('read', 'write'))
        self.steps = range(last + (2 if driver == 'rwd-qt' else 1))

    def since(self, mark):
        """The commands of the write, from the first that cannot be taken for a poll."""
        commands = self.rig.sim.host_commands()[mark:]
        return commands[next(at for at, each in enumerate(commands) if each.kind == self.first):]

    def write(self):
        self.round += 1
        self.data = {page: pattern([page], self.round) for page in self.pages}
        self.mark = len(self.rig.sim.host_commands())
        return self.rig.begin('Write', self.pages.start, b''.join(self.data.values()),
                              token=str(self.round))

    def held(self):
        return [page for page in self.pages
                if self.rig.sim.peek(*self.tag, page) == self.data[page]]

    def interrupt(self, moment, step, action, errors):
        """Returns the error's name, having checked that what the caller was told is true."""
        sim = self.rig.sim
        if step == 0:
            trigger = getattr(sim, moment)(1, action, only=self.first)
        else:
            trigger = sim.after(1, f'{moment} {step} {action}', only=self.first) + 1
        call = self.write().wait()
        sim.wait_trigger(trigger)
        where = f'{action} {moment} step {step}: {call.error}'
        if not call.error:
            assert call.value['written'] == self.held() == list(self.pages), where
            return None

        assert call.error.name in errors, where
        told = [each.args[1] for each in self.rig.client.named('WriteFailed')
                if each.args[0] == str(self.round)]
        assert len(told) == 1, where
        written, unwritten, unknown = (told[0][key] for key in ('written', 'unwritten', 'unknown'))
        assert sorted(written + unwritten + unknown) == list(self.pages), where
        assert set(written) <= set(self.held()) <= set(written + unknown), (where, told)
        return call.error.name

    def assert_next_write_works(self):
        assert self.write().result()['written'] == self.held() == list(self.pages)


@every_write
def test_tag_pulled_at_every_step(rig, driver, tag, pages):
    scene = Scene(rig, driver, tag, pages)
    errors = []
    for step in scene.steps:
        errors.append(scene.interrupt('before', step, 'remove', ['TagLost']))
        rig.present(tag)
        scene.assert_next_write_works()
    assert all(errors[:-1])


@every_write
def test_tag_swapped_at_every_step(rig, driver, tag, pages):
    scene = Scene(rig, driver, tag, pages)
    other = twin(tag)
    rig.sim.peek(*other)
    errors = []
    for step in scene.steps:
        errors.append(scene.interrupt('before', step, 'place %s %s' % other, ['TagLost']))
        if driver == 'lf1s':
            assert rig.write_attempts(other) == 0
        else:
            # These readers address no tag, so a swap shows only at the next look at the ID.
            later = scene.since(scene.mark)[step:]
            known = next(at for at, each in enumerate(later) if is_identity_check(each))
            assert [each for each in later[known:] if each.kind == 'write'] == []
            assert sum(each.kind == 'write' for each in later) <= len(pages)
        rig.present(tag)
        scene.assert_next_write_works()
    assert all(errors[:-1])


@every_write
def test_reader_unplugged_at_every_step(rig, driver, tag, pages):
    scene = Scene(rig, driver, tag, pages)
    # The daemon cannot tell a command that never arrived from one whose reply was lost.
    moments = [('after', step) for step in scene.steps] + [
        ('before', step) for step, each in enumerate(scene.commands) if each.kind == 'write']
    for moment, step in moments:
        error = scene.interrupt(moment, step, 'unplug', ['ReaderLost'])
        assert error or step == scene.steps[-1]
        until(lambda: not rig.client.properties(rig.path, 'Tag1'), 'the tag to go')
        rig.sim.plug()
        rig.wait(Tags=[rig.path])
        scene.assert_next_write_works()


@pytest.mark.parametrize('driver, tag, config', [
    ('tagtracer', HITAG2, 3), ('rwd-qt', HITAG_S, 1)], ids=label)
def test_configuration_never_reaches_a_tag_swapped_in_earlier(rig, driver, tag, config):
    other = twin(tag)
    rig.start(driver, tag, settings={'default-login': True} if driver == 'tagtracer' else None)
    before = rig.sim.peek(*other, config)
    data = bytes.fromhex('46AA4854' if tag is HITAG2 else 'CA0200AA') + pattern([4, 5])
    rig.sim.before(1, 'place %s %s' % other, only='write')
    assert rig.refused('Write', config, data, force=True).name == 'TagLost'
    assert config in rig.client.next('WriteFailed')[1]['unwritten']
    assert rig.sim.peek(*other, config) == before
