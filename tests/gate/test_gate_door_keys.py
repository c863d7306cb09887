"""The keys for sessions and sensors, as people type them."""

MISTAKES = {
    'Mode=session': 'Mode must be pulse, toggle or while-present, not "session"',
    'Mode=': 'Mode must be pulse',
    'SessionSeconds=15min': 'SessionSeconds must be from 0.1 to 604800 seconds, or 0 for no limit',
    'SessionSeconds=': 'SessionSeconds must be from',
    'SessionSeconds=1,800': 'SessionSeconds must be from',
    'SessionSeconds=-1': 'SessionSeconds must be from',
    'GraceSeconds=': 'GraceSeconds must be from 0 to 3600 seconds',
    'GraceSeconds=nan': 'GraceSeconds must be from',
    'DebounceSeconds=50': 'DebounceSeconds must be from 0.01 to 1 seconds',
    'ExecLock=stop': "ExecLock takes a program's full path",
    'ExecLock=/bin/a && /bin/b': 'ExecLock does not use a shell',
    'Contact=27': "Contact takes a line's name",
    'Contact=gpiochip0': "Contact takes a line's name",
    'ExitButton=soc:': "ExitButton takes a line's name",
    'ContactClosed=yes': 'ContactClosed must be low or high',
    'ExitButtonBias=up': 'ExitButtonBias must be pull-up, pull-down or none',
    'Gpio=GPIO5\nContact=gpio5': 'a GPIO line of their own',
    'ExitButton=GPIO17': 'The door first already uses that GPIO line',
    'UnlockSchedule=': 'the door would never lock again',
    'UnlockSchedule=Mon-Sun': 'the door would never lock again',
    'UnlockSchedule=Tuesday evening': 'is not a schedule',
    'UnlockSchedule=Tue\nMode=toggle': 'works only with Mode=pulse',
}


def test_each_mistake_is_named_and_leaves_its_door_out(cli):
    cli.config.write_text('[door first]\nReader=a\nGpio=GPIO17\n' + ''.join(
        f'[door d{index}]\nReader=a\n{lines}\n' for index, lines in enumerate(MISTAKES)))
    done = cli.run('doors', status=1)
    problems = [line for line in done.stderr.splitlines() if ', line ' in line]
    assert len(problems) == len(MISTAKES) and len(done.stdout.splitlines()) == 2
    assert [words for words, line in zip(MISTAKES.values(), problems) if words not in line] == []


def test_doors_shows_what_it_understood_and_what_has_no_effect(cli):
    cli.config.write_text(
        '[door a]\nreader=a\nmode=While Present\nsessionseconds=90 s\nExec=/bin/true\n'
        '[door b]\nReader=b\nSessionSeconds=5\nUnit=u.service\nUnlockSchedule=tue 6pm-10pm\n'
        '[door c]\nReader=c\nContact=soc : 3\nExitButton=GpioChip1 4\n')
    done = cli.run('doors')
    assert [line.split(None, 2)[2] for line in done.stdout.splitlines()[1:]] == [
        'run /bin/true (at most 10 s); while-present sessions of up to 90 s',
        'start u.service (at most 10 s); stays open Tue 18:00-22:00',
        'none; contact on line 3 of soc; exit button on line 4 of /dev/gpiochip1']
    for words in ('door a has no ExecLock=', 'SessionSeconds= of the door b has no effect',
                  'UnlockSchedule= of the door b has no effect'):
        assert words in done.stderr
