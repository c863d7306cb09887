"""The docs hold together: the reference is current, and every link leads somewhere."""
import re
import subprocess
import sys

from support.programs import ROOT

PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]


def prose(page):
    return re.sub(r'^```.*?^```', '', page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    return {re.sub(r'[^\w -]', '', heading).lower().replace(' ', '-')
            for heading in re.findall(r'^#+ (.*)', prose(page), re.MULTILINE)}


def leads_somewhere(page, link):
    name, _, anchor = link.partition('#')
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_the_reference_is_what_the_interface_files_give():
    tool = ROOT / 'tools' / 'dbus-reference.py'
    made = subprocess.check_output([sys.executable, tool], text=True)
    assert (ROOT / 'docs' / 'dbus.md').read_text() == made, 'run tools/dbus-reference.py'


def test_every_link_leads_to_a_file_and_a_heading():
    links = [(page, link) for page in PAGES for link in re.findall(r'\]\(([^):]+)\)', prose(page))]
    assert links
    assert [(page.name, link) for page, link in links if not leads_somewhere(page, link)] == []


def test_the_readme_lists_every_page():
    listed = set(re.findall(r'\(docs/([\w-]+\.md)', PAGES[0].read_text()))
    assert listed == {page.name for page in PAGES[1:]}
