#!/usr/bin/env node
// Prints each tag that is presented to any reader. Usage: node taps.js [--session]
// Install its library first: npm install --omit=optional dbus-next
//
// It does not use a proxy object, which silently stops getting signals when the daemon restarts.
const dbus = require('dbus-next');

const BUS = 'org.freedesktop.DBus';
const bus = process.argv.includes('--session') ? dbus.sessionBus() : dbus.systemBus();

// The daemon's unique name on the bus, or '' while it is away. It changes with each restart.
let daemonName;

function setDaemonName(name) {
  daemonName = name;
  console.error(name ? 'Present a tag.' : 'Waiting for rfidd.');
}

function onTag([, type, id, details]) {
  // An initial tag may have been lying there for days: never open a door for it.
  if (!details.initial.value) console.log(details.reader.value, type, id);
}

// Any program can send a signal straight to us, whatever our match rules say. It cannot forge the
// sender, so that is what we check.
function onMessage({ type, sender, member, body }) {
  if (type !== dbus.MessageType.SIGNAL) return;
  if (sender === BUS && member === 'NameOwnerChanged' && body[0] === 'org.rfidd') {
    setDaemonName(body[2]);
  } else if (sender === daemonName && member === 'TagDetected') {
    onTag(body);
  }
}

async function callBus(member, signature, ...body) {
  const target = { destination: BUS, path: '/org/freedesktop/DBus', interface: BUS };
  const reply = await bus.call(new dbus.Message({ ...target, member, signature, body }));
  return reply.body[0];
}

function fail(error) {
  console.error(error.message);
  process.exit(1);
}

async function main() {
  bus.on('error', fail);
  bus.on('message', onMessage);
  await callBus('AddMatch', 's', `sender='${BUS}',member='NameOwnerChanged',arg0='org.rfidd'`);
  await callBus('AddMatch', 's', "sender='org.rfidd',member='TagDetected'");
  await callBus('StartServiceByName', 'su', 'org.rfidd', 0).catch(() => {});
  const owner = await callBus('GetNameOwner', 's', 'org.rfidd').catch(() => '');
  // If a signal has told us meanwhile, it is at least as new as this answer.
  if (daemonName === undefined) setDaemonName(owner);
}

main().catch(fail);
