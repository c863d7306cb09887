"""What rfid-mqtt publishes, and what it keeps to itself."""
import contextlib
import json
import re

import jinja2

from support.gate import boottime_usec
from support.mqtt import USER, Broker, MqttBridge
from support.programs import ROOT, until
from support.scene import Simulators, section
from support.stand_ins import FakeReaders

CARD = ('em4100', '01026F6C3A')
NTAG = ('ntag', '04AD717A836480')
NODE, MUSIC, FRONT = 'rfidd/hall', 'rfidd/hall/reader/music', 'rfidd/hall/door/front'


def without_time(event):
    assert re.fullmatch(r'\d{4}-\d\d-\d\dT[\d:.]+Z', event.pop('time'))
    return event


def discovered(broker):
    return {topic: json.loads(payload) for topic, payload in broker.retained().items()
            if topic.startswith('homeassistant/')}


def test_only_fresh_taps_of_listed_readers_are_scans(bridge, broker, readers, doors, client):
    heard = broker.client()
    bridge.configure(Readers='music', Notation='hex-dashed').start()
    heard.wait(f'{MUSIC}/status', 'online')
    readers.tap('private', 'em4100', 'AAAAAAAAAA')
    doors.decide('front', 'granted', 'ok', 'Unlisted')
    readers.tap('music', 'em4100', 'BBBBBBBBBB', initial=True)
    readers.tap('music', 'em4100', 'CCCCCCCCCC', boottime_usec=boottime_usec() - 3_000_000)
    readers.tap('music', 'iso14443-4', '08DDDDDD', random_id=True)
    with contextlib.closing(FakeReaders(bridge.bus, 'music')) as forger:
        forger.tap('music', 'em4100', 'EEEEEEEEEE', to=client.name_of(bridge.process.pid))
        forger.sync()
    readers.tap('music', *NTAG)

    tag = dict(node='hall', reader='music', type='ntag', id=NTAG[1], tag='04-AD-71-7A-83-64-80',
               notations={'uid32-be': '0078475642', 'uid32-le': '2054270212',
                          'uid56-be': f'{int(NTAG[1], 16):017}', 'uid56-le': '36139312876727556'})
    assert [without_time(each) for each in heard.events(f'{MUSIC}/removal', 1)] == [
        dict(tag, event='tag-removed', reason='left')]
    assert [without_time(each) for each in heard.events(f'{MUSIC}/scan', 1)] == [
        dict(tag, event='tag-detected')]
    heard.wait(f'{MUSIC}/presence', 'OFF')
    assert heard.payloads(f'{MUSIC}/presence').count('ON') == 4
    assert not re.search('private|front|Unlisted|AAAA|BBBB|CCCC|DDDD|EEEE', str(heard.messages))
    assert NTAG[1] not in str(broker.retained()) + bridge.stop()


def test_door_has_state_alarms_and_decisions_and_retains_no_name(bridge, broker, doors):
    heard = broker.client()
    bridge.configure(Doors='front, back').start()
    heard.wait(f'{FRONT}/status', 'online')
    bridge.wait_log('There is no door back now, so it is offline. The doors are: front, safe')
    doors.decide('safe', 'granted', 'ok', 'Unlisted')
    doors.decide('front', 'denied', 'initial')
    doors.start_session('front', 'Member "1"\n', seconds=60)
    doors.set('front', Contact='open', Alarm='held')
    assert [without_time(each) for each in heard.events(f'{FRONT}/decision', 1)] == [dict(
        event='decided', node='hall', door='front', name='Member "1"\n', decision='granted',
        reason='ok', reader='front')]
    until(lambda: 'held' in heard.payloads(f'{FRONT}/state')[-1], 'the alarm')
    retained = broker.retained()
    assert json.loads(retained[f'{FRONT}/state']) == {
        'door': 'front', 'mode': 'toggle', 'state': 'unlocked', 'in-session': True,
        'contact': 'open', 'alarm': 'held', 'fault-code': ''}
    assert retained[f'{NODE}/door/back/status'] == 'offline'
    assert 'Member' not in str(retained) and 'safe' not in str(heard.messages)

    doors.end_session('front', 'tap')
    assert heard.events(f'{FRONT}/session-end', 1)[0]['length-ms'] == 61_500
    doors.close()
    heard.wait(f'{FRONT}/status', 'offline')


def test_discovery_names_every_part_once_and_points_at_real_topics(bridge, broker, readers, doors,
                                                                   tmp_path):
    names = ['a.b', 'a_b', 'a-b', 'a_2eb']
    for name in names:
        readers.add(name)
    readers.add('announcer', Capabilities=[])
    doors.set('front', Contact='closed')
    heard = broker.client()
    other = MqttBridge(tmp_path, bridge.bus, broker, 'hall.2').configure(Readers='a.b').start()
    try:
        bridge.configure(Readers=';'.join([*names, 'announcer']), Doors='front;safe').start()
        for topic in f'{NODE}/reader/announcer', f'{NODE}/door/safe', 'rfidd/hall.2/reader/a.b':
            heard.wait(f'{topic}/status', 'online')
        for topic in NODE, 'rfidd/hall.2':
            heard.wait(f'{topic}/status', 'online')
        found, retained = discovered(broker), broker.retained()
    finally:
        other.stop()

    assert all(re.fullmatch(r'homeassistant/\w+/[\w-]+/[\w-]+/config', each) for each in found)
    scanners = [each for topic, each in found.items() if topic.startswith('homeassistant/tag/')]
    sensors = [each for each in found.values() if each not in scanners]
    assert len({each['device']['identifiers'][0] for each in scanners}) == 6
    assert len({each['unique_id'] for each in sensors}) == len(sensors) == 5 + 5 + 4
    for sensor in sensors:
        assert sensor['availability_mode'] == 'all'
        assert [retained[each['topic']] for each in sensor['availability']] == ['online'] * 2
        assert sensor['state_topic'] in retained or sensor['state_topic'].endswith('/decision')
    scanner = found['homeassistant/tag/rfidd-hall/reader-a_2eb-scanner/config']
    assert (scanner['topic'], scanner['value_template']) == (f'{NODE}/reader/a.b/scan',
                                                             '{{ value_json.tag }}')
    assert f'{NODE}/reader/announcer/presence' not in retained


def test_templates_give_what_home_assistant_expects(bridge, broker, readers, doors):
    """Home Assistant renders them with Jinja too."""
    def render(part, topic):
        entity, = (each for name, each in found.items() if name.endswith(f'-{part}/config'))
        assert topic in (entity.get('topic'), entity.get('state_topic'))
        return jinja2.Template(entity['value_template'], undefined=jinja2.StrictUndefined).render(
            value_json=heard.events(topic, 1)[-1])

    def sensors():
        return [render(part, f'{FRONT}/state') for part in ('lock', 'alarm', 'fault', 'contact')]

    doors.set('front', Contact='closed')
    heard = broker.client()
    bridge.configure(Readers='music', Doors='front', Notation='dez10').start()
    for topic in FRONT, MUSIC, NODE:
        heard.wait(f'{topic}/status', 'online')
    found = discovered(broker)
    assert sensors() == ['OFF'] * 4
    doors.set('front', State='unlocked', Alarm='forced', Contact='open')
    until(lambda: sensors() == ['ON', 'ON', 'OFF', 'ON'], 'the open door')
    doors.set('front', Alarm='', FaultCode='reader', Contact='none')
    until(lambda: sensors() == ['ON', 'OFF', 'ON', 'None'], 'the broken contact')
    doors.decide('front', 'denied', 'expired')
    assert render('decision', f'{FRONT}/decision') == 'denied'
    for count, (tag, text) in enumerate([(CARD, '0040856634'), (NTAG, NTAG[1])], 1):
        readers.tap('music', *tag)
        heard.events(f'{MUSIC}/scan', count)
        assert render('scanner', f'{MUSIC}/scan') == text


def test_home_assistant_is_told_again_and_nothing_else_is_obeyed(bridge, broker, readers, doors):
    heard = broker.client()
    bridge.configure(Readers='music', Doors='front', DiscoveryPrefix='my/home').start()
    heard.wait(f'{NODE}/status', 'online')
    for topic in f'{FRONT}/set', f'{FRONT}/state', f'{MUSIC}/scan', 'my/home/status':
        heard.publish(topic, 'UNLOCK')
    heard.publish('my/home/status', 'online')
    until(lambda: heard.payloads(f'{NODE}/status') == ['online'] * 2, 'the repetition')
    assert len(heard.payloads('my/home/tag/rfidd-hall/reader-music-scanner/config')) == 2
    assert readers.calls == doors.calls == []


def test_what_is_no_longer_listed_is_removed_from_the_broker(bridge, broker, readers, doors):
    heard = broker.client()
    others = {'rfidd/hall2/status': 'online', 'homeassistant/tag/hall/own/config': '{}'}
    for topic, payload in others.items():
        heard.publish(topic, payload, retain=True)
    bridge.configure(Readers='music private', Doors='front').start()
    for topic in FRONT, MUSIC, NODE:
        heard.wait(f'{topic}/status', 'online')
    bridge.stop()
    readers.close()

    # The daemon is away now, and its reader must keep its presence sensor all the same.
    bridge.configure(Readers='music').start()
    until(lambda: not re.search('private|front', str(broker.retained())), 'the removal')
    assert sum('reader-music' in topic for topic in discovered(broker)) == 2
    bridge.stop()

    bridge.configure().start().wait_log('Nothing is published')
    until(lambda: broker.retained() == others, 'the removal of the rest')
    bridge.stop()
    heard.sync()
    count = len(heard.messages)
    bridge.start().wait_log('Connected')
    bridge.stop()
    heard.sync()
    assert heard.messages[count:] == []


def test_access_rules_in_the_docs_allow_all_that_the_bridge_sends(bus, readers, secrets, tmp_path):
    rules = re.search(r'```text\n(pattern.*?)```', (ROOT / 'docs/mqtt.md').read_text(), re.S)[1]
    (tmp_path / 'rules').write_text(rules.replace('workshop', USER))
    with contextlib.ExitStack() as stack:
        broker = stack.enter_context(contextlib.closing(Broker(
            tmp_path, ruled=f'password_file {secrets}/logins\nacl_file {tmp_path}/rules')))
        heard = broker.start().client()
        for node in 'intruder', USER:
            bridge = MqttBridge(tmp_path, bus, broker, node)
            stack.callback(bridge.stop)
            bridge.configure('ruled', Readers='music', Username=USER,
                             PasswordFile=secrets / 'rfid-mqtt.password').start()
            bridge.wait_log('Connected')
        heard.wait(f'rfidd/{USER}/reader/music/status', 'online')
        readers.tap('music', *CARD)
        assert heard.events(f'rfidd/{USER}/reader/music/scan', 1)[0]['tag'] == CARD[1]
        assert len(discovered(broker)) == 2 and 'intruder' not in str(heard.messages)


def test_phone_on_a_pn532_is_present_and_is_no_scan(bridge, broker, daemon, tmp_path):
    with contextlib.ExitStack() as stack:
        sim = Simulators(tmp_path, stack)('music', 'pn532')
        daemon.config.write_text(section('music', sim))
        daemon.start()
        heard = broker.client()
        bridge.configure(Readers='music', Notation='uid32-le').start()
        heard.wait(f'{MUSIC}/status', 'online')
        for tag in ('iso14443-4', '083F6C4A'), NTAG:
            sim.place(*tag)
            heard.wait(f'{MUSIC}/presence', 'ON')
            sim.remove()
            heard.wait(f'{MUSIC}/presence', 'OFF')
        assert [each['tag'] for each in heard.events(f'{MUSIC}/scan', 1)] == ['2054270212']
        assert '083F6C4A' not in str(heard.messages)
