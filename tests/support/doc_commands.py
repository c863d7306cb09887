r"""Finds the commands that a Markdown page shows, so that the tests can run them.

In a fenced block, each line that calls rfidctl, busctl or rfid-sim is a command. In a `console`
block it follows "$ ", and the lines below it must appear in its output, in order: runs of spaces
count as one, "..." is anything, and a leading time is any time. A command must exit with 0, or
with 1 or 2 where it ends in "# fails". Comments on lines of their own prepare the next block:

    <!-- stage: front=lf1s em4100 01026F6C3A; rwd-qt -->   a new daemon with these readers
    <!-- stage: unadopted front=lf1s -->                   a reader that the daemon is not told of
    <!-- stage: none -->
    <!-- sim: front place hitag2 04B1201B -->              a line for that reader's simulator
    <!-- file: ids.txt 0040856634\n0030788590 -->          a file in the working directory
    <!-- not run: the reason -->

A stage lasts until the next one. Its readers are at /dev/ttyUSB0, /dev/ttyUSB1 and so on.
"""
import re
from dataclasses import dataclass, field

PROGRAM = r'(?:[\w./-]*/)?(?:rfidctl|busctl|rfid-sim)(?=\s|$|\))'
CALL = re.compile(rf'(?:^|[|;&(]\s*|\b(?:sudo|do|then|while|if|exec)\s+)\s*{PROGRAM}')
LEADING_CALL = re.compile(rf'\s*(?:\$ )?(?:sudo )?{PROGRAM}')
SHELLS = ('', 'sh', 'bash', 'shell', 'console')
DIRECTIVE = re.compile(r'\s*<!--\s*(stage|sim|file|not run):(.*?)-->\s*$')


class PageError(Exception):
    """The page breaks the convention."""


@dataclass
class Command:
    line: int
    text: str
    shown: list = field(default_factory=list)

    def take_typed(self):
        """Below rfid-sim, the lines that are not its answers are what the user types."""
        typed = [line for line in self.shown if not re.match(r'ok|error:|event |/dev/|\.\.', line)]
        self.shown = [re.sub(r'/dev/pts/\d+', '/dev/pts/...', line)
                      for line in self.shown if line not in typed]
        return '\n'.join(typed)

    def missing(self, output):
        """The first shown line that the output lacks, or None."""
        lines = iter(' '.join(line.split()) for line in output)
        for shown in self.shown:
            pattern = re.escape(' '.join(shown.split())).replace(r'\.\.\.', '.*')
            pattern = re.sub(r'^\d\d:\d\d:\d\d', r'\\d\\d:\\d\\d:\\d\\d', pattern)
            if pattern not in ('', '.*') and not any(re.fullmatch(pattern, line) for line in lines):
                return shown
        return None


@dataclass
class Stage:
    line: int
    readers: str
    steps: list = field(default_factory=list)  # Command, or a directive's (word, argument)


def commands_in(language, block):
    commands = []
    prompted = language == 'console' or any(text.startswith('$ ') for _, text in block)
    for number, text in block:
        if commands and commands[-1].text.endswith('\\'):
            commands[-1].text += '\n' + text
        elif language in SHELLS and (text.startswith('$ ') or not prompted):
            commands.append(Command(number, text.removeprefix('$ ')))
        elif language in SHELLS and commands:
            commands[-1].shown.append(text)
        elif LEADING_CALL.match(text):
            raise PageError(f'line {number}: a command outside a shell block; mark it "not run"')
    return [command for command in commands
            if CALL.search(command.text) and not command.text.startswith('#')]


def add_block(stages, language, block):
    for command in commands_in(language, block):
        if not stages:
            raise PageError(f'line {command.line}: no stage is set for "{command.text}"')
        if re.search(r'/etc/|.\bsudo\b', command.text):
            raise PageError(f'line {command.line}: this may change the machine; mark it "not run"')
        stages[-1].steps.append(command)


def parse(page):
    """Returns the page's stages."""
    stages, excused = [], False
    lines = enumerate(page.splitlines(), 1)
    for number, text in lines:
        if fence := re.match(r'\s*(```+|~~~+)\s*(\w*)', text):
            block = []
            for inner_number, inner in lines:
                if inner.strip().startswith(fence[1]):
                    break
                block.append((inner_number, inner.strip()))
            if not excused:
                add_block(stages, fence[2], block)
            excused = False
        elif directive := DIRECTIVE.match(text):
            word, argument = directive[1], directive[2].strip()
            if not argument or (word in ('sim', 'file') and not stages):
                raise PageError(f'line {number}: "{word}" needs an argument, and a stage')
            if word == 'stage':
                stages.append(Stage(number, argument))
            elif word == 'not run':
                excused = True
            else:
                stages[-1].steps.append((word, argument))
        elif text.startswith('    ') and LEADING_CALL.match(text):
            raise PageError(f'line {number}: put the command in a fenced block')
    return stages
