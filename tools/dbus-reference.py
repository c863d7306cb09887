#!/usr/bin/python3
"""Prints the D-Bus reference, made from the interface files and their comments.

    tools/dbus-reference.py > docs/dbus.md
"""
import textwrap
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

ROOT = Path(__file__).resolve().parents[1]
INTERFACES = ['Manager1', 'Reader1', 'RwdQt1', 'Tag1', 'Memory1', 'Ndef1', 'Door1']
HEAD = """\
<!-- Made by tools/dbus-reference.py from the comments in dbus/*.xml. Change those. -->
# D-Bus reference

The daemon is `org.rfidd` on the system bus, or with `--session` on the session bus. The gate is
`org.rfidd.Gate`, and has the doors.
[Writing applications](applications.md) has examples, and [Security](security.md) says who may call.
Later releases add to this API, and never rename or remove a part of it.

| Object | Interfaces |
| - | - |
| `/org/rfidd` | [Manager1](#orgrfiddmanager1), `org.freedesktop.DBus.ObjectManager` |
| `/org/rfidd/reader/NAME` | [Reader1](#orgrfiddreader1), [RwdQt1](#orgrfiddrwdqt1) |
| `/org/rfidd/reader/NAME/tag_ID` | [Tag1](#orgrfiddtag1), [Memory1](#orgrfiddmemory1), \
[Ndef1](#orgrfiddndef1) |
| `/org/rfidd/gate` | `org.freedesktop.DBus.ObjectManager` |
| `/org/rfidd/gate/door/NAME` | [Door1](#orgrfidddoor1) |"""


def documented(parent: Element) -> Iterator[tuple[Element, str]]:
    """Each child with the comment before it, which it must have."""
    text = ''
    for child in parent:
        if callable(child.tag):
            text = textwrap.dedent(child.text or '').strip()
        elif not text:
            raise SystemExit(f'{child.get("name")} has no comment. Put one before it.')
        else:
            yield child, text
            text = ''


def arguments(member: Element, outgoing: bool) -> str:
    return ', '.join(f'{each.get("type")} {each.get("name")}' for each in member.iter('arg')
                     if (each.get('direction') == 'out') == outgoing)


def signature(member: Element) -> str:
    if member.tag == 'property':
        return f'{member.get("name")} {member.get("type")}'
    results = arguments(member, outgoing=True)
    return (f'{member.get("name")}({arguments(member, outgoing=False)})'
            + (f' -> {results}' if results else ''))


def paragraphs(name: str) -> Iterator[str]:
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    node = ElementTree.parse(ROOT / 'dbus' / f'org.rfidd.{name}.xml', parser).getroot()
    for interface, introduction in documented(node):
        yield f'## {interface.get("name")}'
        yield introduction
        for member, text in documented(interface):
            yield f'### {member.tag.capitalize()} `{signature(member)}`'
            yield text


if __name__ == '__main__':
    print(HEAD, *(text for name in INTERFACES for text in paragraphs(name)), sep='\n\n')
