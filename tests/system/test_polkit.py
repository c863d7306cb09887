"""What members of the group may do is polkit's decision, and nothing happens before it."""
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from gi.repository import Gio, GLib

from support.bus import MANAGER, reader_path, spin
from support.programs import ROOT
from support.scene import WRITABLE, present, tag_path
from support.system import MEMBER, SUPERUSER

WRITE, DANGEROUS, CONFIGURE = ACTIONS = (
    'org.rfidd.write', 'org.rfidd.write-dangerous', 'org.rfidd.configure')
TAG, OTHER_TAG, EM4X50 = WRITABLE['lf1s'], ('hitag-s', '0BADF00D'), ('em4x50', '1A2B3C4D')
FRONT, DESK, GATE = (reader_path(name) for name in ('front', 'desk', 'gate'))
ON_FRONT, ON_DESK = tag_path('front', TAG[1]), tag_path('desk', EM4X50[1])
FORCE = {'force': True}
DATA = b'\x01\x02\x03\x04'

# The actions needed, the object, the method, its arguments and its options.
CALLS = [
    ((), MANAGER, 'WaitForTag', (0,), {}),
    ((), MANAGER, 'Cancel', (), {}),
    ((), MANAGER, 'ListPorts', (), {}),
    ((), FRONT, 'Beep', (10,), {}),
    ((), FRONT, 'Flash', (1, 10), {}),
    ((), ON_FRONT, 'Read', (4, 1), {}),
    ((), ON_FRONT, 'Dump', (), {}),
    ((), ON_FRONT, 'Describe', (), {}),
    ((WRITE,), FRONT, 'Claim', (), {}),
    ((), FRONT, 'Release', (), {}),
    ((WRITE,), ON_FRONT, 'Write', (4, DATA), {}),
    ((WRITE,), ON_FRONT, 'Write', (4, DATA), {'force': False}),
    ((WRITE,), ON_DESK, 'Lock', (4, 1), {}),
    ((WRITE,), ON_DESK, 'Unlock', (4, 1), {}),
    ((WRITE,), ON_DESK, 'SetPassword', ('12345678',), {}),
    ((DANGEROUS,), ON_FRONT, 'Write', (5, DATA), FORCE),
    ((DANGEROUS,), ON_DESK, 'Lock', (4, 1), FORCE),
    ((DANGEROUS,), ON_DESK, 'Unlock', (4, 1), FORCE),
    ((DANGEROUS,), ON_DESK, 'SetPassword', ('12345678',), FORCE),
    ((WRITE,), ON_FRONT, 'Halt', (), {}),
    ((CONFIGURE,), GATE, 'Configure', (), {'polling_delay_ms': 8}),
    ((CONFIGURE,), GATE, 'SetAllowList', (['04A1B2C3'],), {}),
    ((CONFIGURE,), GATE, 'FactoryReset', (), {}),
    ((CONFIGURE, DANGEROUS), GATE, 'Configure', (), {'polling_delay_ms': 16, **FORCE}),
    ((CONFIGURE, DANGEROUS), GATE, 'SetAllowList', ([],), FORCE),
    ((CONFIGURE, DANGEROUS), GATE, 'FactoryReset', (), FORCE),
    ((CONFIGURE,), DESK, 'Reset', (), {}),
    ((CONFIGURE,), DESK, 'Record', (), {}),
    ((CONFIGURE,), FRONT, 'SetTagTypes', (['em4100'],), {}),
    ((CONFIGURE,), FRONT, 'SetEnabled', (False,), {}),
    ((CONFIGURE,), MANAGER, 'AddReader', ('SPARE', 'lf1s'), {'name': 'spare'}),
    ((CONFIGURE,), MANAGER, 'RemoveReader', ('spare',), {}),
]
PRIVILEGED = [call for call in CALLS if call[0]]
NEED_FORCE = {'Lock', 'Unlock', 'SetPassword', 'FactoryReset'}


class Workshop:
    """All three readers, two of them with a tag, and a port that is not adopted."""

    def __init__(self, system, simulate):
        self.state = system.daemon.state
        self.spare = simulate('spare', 'lf1s')
        self.sims = {name: simulate(name, driver) for name, driver in
                     dict(front='lf1s', desk='tagtracer', gate='rwd-qt').items()}
        self.member = system.start(**self.sims)
        present(self.member, 'front', self.sims['front'], TAG)
        present(self.member, 'desk', self.sims['desk'], EM4X50)

    def error_of(self, client, path, method, args, options):
        args = [self.spare.path if arg == 'SPARE' else arg for arg in args]
        error = client.begin(path, method, *args, **options).wait().error
        print(method, error)
        return error and error.name

    def assert_works(self, client, path, method, args, options):
        expected = 'Dangerous' if method in NEED_FORCE and options != FORCE else None
        assert self.error_of(client, path, method, args, options) == expected, method

    def assert_refused(self, *call):
        assert self.error_of(self.member, *call) == 'NotAuthorized', call

    def snapshot(self):
        stats = [sim.stats() for sim in self.sims.values()]
        return ([(each['tag_writes'], each['eeprom_writes'], each['command_counts'].get('reset'),
                  [(tag['write_attempts'], tag['halted']) for tag in each['tags']])
                 for each in stats],
                self.spare.stats()['opens'], [path.read_text() for path in self.state.glob('*')],
                {path: interfaces.get('org.rfidd.Reader1')
                 for path, interfaces in self.member.objects().items()})


@pytest.fixture
def workshop(system, simulate):
    return Workshop(system, simulate)


@pytest.fixture
def prompt(system, simulate):
    """A member's write that waits for polkit's answer."""
    polkit, sim = system.polkit(), simulate('front', 'lf1s')
    member = system.start(front=sim)
    present(member, 'front', sim, TAG)
    polkit.prompting = True
    writer = system.connect(MEMBER)
    call = writer.begin(ON_FRONT, 'Write', 4, DATA)
    return SimpleNamespace(question=polkit.next_question(), call=call, writer=writer,
                           member=member, sim=sim, polkit=polkit)


def test_every_method_in_the_interfaces_is_tried_here():
    declared = {method.get('name') for file in (ROOT / 'dbus').glob('*.xml')
                if file.name != 'org.rfidd.Door1.xml'  # The gate's, which does not use polkit.
                for method in ElementTree.parse(file).iter('method')}
    assert declared == {call[2] for call in CALLS}


def test_shipped_actions_leave_only_user_pages_to_an_active_user():
    actions = ElementTree.parse(ROOT / 'dbus/system/org.rfidd.policy').findall('action')
    assert tuple(action.get('id') for action in actions) == ACTIONS
    assert [(action.get('id'), rule.tag, rule.text) for action in actions
            for rule in action.find('defaults') if not rule.text.startswith('auth_admin')] == [
                (WRITE, 'allow_active', 'yes')]
    assert {action.findtext('annotate[@key="org.freedesktop.policykit.owner"]')
            for action in actions} == {'unix-user:rfidd'}


def test_each_privileged_call_is_refused_without_its_own_action(system, workshop):
    polkit = system.polkit()
    before = workshop.snapshot()
    for needed, *call in PRIVILEGED:
        for polkit.granted in (set(), *(set(ACTIONS) - {action} for action in needed)):
            workshop.assert_refused(*call)
    assert workshop.snapshot() == before


def test_each_call_works_with_just_its_own_actions(system, workshop):
    polkit = system.polkit()
    for needed, *call in CALLS:
        polkit.granted = set(needed)
        polkit.questions.clear()
        workshop.assert_works(workshop.member, *call)
        assert {question.action for question in polkit.questions} == set(needed), call


def test_without_polkit_only_root_may(system, workshop):
    before = workshop.snapshot()
    for _, *call in PRIVILEGED:
        workshop.assert_refused(*call)
    assert workshop.snapshot() == before

    root = system.connect(SUPERUSER)
    for _, *call in PRIVILEGED:
        workshop.assert_works(root, *call)


def test_polkit_is_asked_by_bus_name_and_prompts_only_where_the_call_allows(prompt):
    assert prompt.question.subject == (
        'system-bus-name', {'name': prompt.writer.connection.get_unique_name()})
    assert not prompt.question.interactive
    prompt.question.answer(False, challenge=True)
    assert prompt.call.wait().error.name == 'NotAuthorized'

    call = prompt.writer.begin_raw(
        ON_FRONT, 'org.rfidd.Memory1', 'Write', GLib.Variant('(uaya{sv})', (4, DATA, {})),
        flags=Gio.DBusCallFlags.ALLOW_INTERACTIVE_AUTHORIZATION)
    question = prompt.polkit.next_question()
    assert question.interactive
    question.answer(True)
    assert call.result()['written'] == [4]


def test_open_prompt_delays_nobody_else(prompt):
    assert bytes(prompt.member.call(ON_FRONT, 'Read', 4, 1)) == bytes(4)
    other = prompt.member.begin(ON_FRONT, 'Write', 5, DATA)
    prompt.polkit.next_question().answer(True)
    assert other.result()['written'] == [5]

    assert not prompt.call.done
    prompt.question.answer(True)
    assert prompt.call.result()['written'] == [4]
    assert prompt.sim.peek(*TAG, 4, 2) == DATA * 2


def test_prompts_past_the_limit_are_busy_and_sleep_is_still_delayed(system, prompt):
    """The bus lets the daemon wait for 128 replies in all, logind's among them."""
    calls = []
    for client in (system.connect(MEMBER) for _ in range(3)):
        calls += [client.begin(ON_FRONT, 'Write', 5, DATA) for _ in range(50)]
        client.objects()
    spin(lambda: len(prompt.polkit.questions) + sum(call.done for call in calls) == len(calls),
         'each call to be asked about or refused')
    assert {call.error.name for call in calls if call.done} == {'Busy'}
    spin(system.logind().held, 'the inhibitor')


def test_tag_swapped_during_the_prompt_is_not_written(prompt):
    present(prompt.member, 'front', prompt.sim, OTHER_TAG)
    prompt.question.answer(True)
    assert prompt.call.wait().error.name == 'TagLost'
    assert [tag['write_attempts'] for tag in prompt.sim.stats()['tags']] == [0, 0]


def test_reader_unplugged_during_the_prompt_is_reported(prompt):
    prompt.sim.unplug()
    prompt.member.wait_reader('front', Name=None)
    prompt.question.answer(True)
    assert prompt.call.wait().error.name == 'ReaderLost'

    prompt.sim.plug()
    prompt.member.call(present(prompt.member, 'front', prompt.sim, TAG), 'Read', 4, 1)
    assert prompt.sim.stats()['tag_writes'] == 0


def assert_nothing_is_written_after_yes(prompt):
    prompt.question.answer(True)
    prompt.polkit.has_daemon()  # The answer is now ahead of the read.
    assert bytes(prompt.member.call(ON_FRONT, 'Read', 4, 1)) == bytes(4)
    assert prompt.sim.stats()['tag_writes'] == 0


def test_cancel_ends_a_call_that_waits_for_its_prompt(prompt):
    prompt.writer.call(MANAGER, 'Cancel')
    assert prompt.call.wait().error.name == 'Failed'
    assert_nothing_is_written_after_yes(prompt)


def test_caller_that_leaves_during_the_prompt_writes_nothing(prompt):
    prompt.writer.close()
    prompt.member.call(ON_FRONT, 'Read', 4, 1)
    assert_nothing_is_written_after_yes(prompt)


def test_polkit_that_dies_during_the_prompt_means_no(prompt):
    prompt.polkit.close()
    assert prompt.call.wait().error.name == 'NotAuthorized'
    assert prompt.sim.stats()['tag_writes'] == 0


def test_daemon_stops_cleanly_with_a_prompt_open(system, prompt):
    system.daemon.stop()
    assert prompt.call.wait().error
    assert prompt.sim.stats()['tag_writes'] == 0


@pytest.mark.parametrize('allowed', [False, True])
def test_passwords_that_the_reader_supplies_are_shown_only_with_configure(system, simulate,
                                                                          allowed):
    tag = ('hitag2', '04B1201B')
    polkit, sim = system.polkit(), simulate('gate', 'rwd-qt')
    sim.preset(17, '01')
    member = system.start(gate=sim)
    polkit.granted = {CONFIGURE} if allowed else set()
    path = present(member, 'gate', sim, tag)
    assert {state for _, state, _ in member.call(path, 'Dump')} == {'ok'}

    sim.preset(8, '1357246800112233')
    sim.poke(*tag, 1, '13572468')
    sim.poke(*tag, 3, '06112233')
    dump = {page: (state, bytes(data).hex()) for page, state, data in member.call(path, 'Dump')}
    assert dump[4][0] == 'ok'
    if allowed:
        assert (dump[1], dump[3]) == (('ok', '13572468'), ('ok', '06112233'))
    else:
        assert dump[1] == dump[3] == ('protected', '')
        assert CONFIGURE in member.refused(path, 'Read', 1, 1).message
