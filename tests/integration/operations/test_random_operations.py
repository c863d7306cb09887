"""Seeded random operations without `force`, from several clients, against a model of the memory.

RFIDD_SEED chooses another seed, and RFIDD_ROUNDS a longer run.
"""
import os
import random

import pytest

from integration.operations.rig import PAIRS, USER_PAGES, label, pattern

SEED = int(os.environ.get('RFIDD_SEED', 1))
ROUNDS = int(os.environ.get('RFIDD_ROUNDS', 8))
CLIENTS = 3
REFUSALS = {'Dangerous', 'Protected', 'InvalidArgs', 'NotSupported'}


class Model:
    """Each page of the tag, and what each answer has to be."""

    def __init__(self, tag, memory):
        self.pages = [memory[at:at + 4] for at in range(0, len(memory), 4)]
        self.user = set(USER_PAGES[tag.type])
        self.readable = set(range(len(self.pages))) - {
            'hitag1': set(range(2, 16)), 'em4x50': {0}}.get(tag.type, set())

    def check(self, method, args, options, call):
        if call.error:
            assert call.error.name in REFUSALS, call.error
        if method == 'Write':
            self.write(*args, options['dry_run'], call)
        elif method == 'Read':
            pages = range(args[0], args[0] + args[1])
            assert bool(call.error) == (not self.readable.issuperset(pages)), call.error
            assert call.error or bytes(call.value) == b''.join(self.pages[at] for at in pages)
        elif method == 'Dump':
            assert {page: bytes(data) for page, state, data in call.result() if state == 'ok'} == {
                page: self.pages[page] for page in self.readable}
        elif method == 'Describe':
            assert {call.result()['access'][page] for page in self.user} == {'read-write'}
        else:
            assert call.error, f'{method} went ahead without force'

    def write(self, first, data, dry_run, call):
        pages = range(first, first + len(data) // 4)
        assert bool(call.error) == (not self.user.issuperset(pages)), call.error
        if not call.error and not dry_run:
            self.pages[first:pages.stop] = [data[at:at + 4] for at in range(0, len(data), 4)]


def choose(dice, size):
    first = dice.choice([dice.randrange(5), dice.randrange(size + 1), dice.randrange(size)])
    count = dice.choice([1, 1, 2, 4, 7])
    method = dice.choices(['Write', 'Read', 'Dump', 'Describe', 'Lock', 'Unlock', 'SetPassword'],
                          [12, 6, 1, 1, 2, 1, 1])[0]
    args = {'Write': (first, dice.randbytes(4 * count)), 'Dump': (), 'Describe': (),
            'SetPassword': (dice.randbytes(4).hex(),)}.get(method, (first, count))
    return method, args, {'dry_run': dice.random() < 0.1}


@pytest.mark.parametrize('driver, tag', PAIRS, ids=label)
def test_tag_equals_the_model_and_stays_readable_and_unlocked(rig, connect, driver, tag):
    dice = random.Random(f'{SEED} {driver} {tag.type}')
    user = USER_PAGES[tag.type]
    # Zeros in an EM4x50's first words could be hidden ones, so these get something to show.
    marks = {1: '00002121', 2: '0000005A'} if tag.type == 'em4x50' else {}
    rig.start(driver, tag, {user.start: pattern(user)} | marks)
    model = Model(tag, rig.memory())
    fixed = {page: data for page, data in enumerate(model.pages) if page not in user}
    clients = [connect() for _ in range(CLIENTS)]

    for _ in range(ROUNDS):
        chosen = [choose(dice, len(model.pages)) for _ in clients]
        # Calls of one round run in an order that we cannot see, so only one may touch each page.
        calls, touched = [], set()
        for client, (method, args, options) in zip(clients, chosen):
            pages = set(range(64) if method == 'Dump' else () if method not in ('Read', 'Write')
                        else range(args[0], args[0] + 7))
            if pages & touched:
                for *_, call in calls:
                    call.wait()
            touched |= pages
            calls.append((method, args, options, client.begin(rig.path, method, *args, **options)))
        for method, args, options, call in calls:
            model.check(method, args, options, call.wait())

    assert rig.memory() == b''.join(model.pages)
    assert all(model.pages[page] == data for page, data in fixed.items())
    rig.assert_never_removed()
    rig.present(tag)
    assert rig.call('Write', user.start, pattern(user, 1))['written'] == list(user)
    assert rig.read(user.start, len(user)) == pattern(user, 1)
