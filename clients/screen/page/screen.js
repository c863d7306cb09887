// Shows the door's state and decisions from /events. All text is set with textContent, so a name
// can never become markup.
const NOTICE_MS = 4000;
const MAX_EVENT_AGE_MS = 2000;
const RECONNECT_MS = 1000;
const SILENCE_MS = 12000; // The server repeats the state every 5 s.
const ENDING_MS = 60000;
const LONG_HEADING = 32;
const DATE_STYLE = { weekday: 'long', day: 'numeric', month: 'long' };
const DISCONNECTED = { 'fault-code': 'screen' };

let texts = {};
let locale;
let state = DISCONNECTED;
let endsAt = null; // On the clock of performance.now(), if a session has a time limit.
let notice = null; // A view that covers the state for a few seconds.
let noticeTimer;
let tickTimer;

const element = (id) => document.getElementById(id);

function setText(id, value) {
  if (element(id).textContent !== value) element(id).textContent = value;
}

// The first of the keys that has a text.
function text(keys, name = '') {
  const values = { name, door: state.door ?? '' };
  const found = keys.map((key) => texts[key]).find((each) => each !== undefined) ?? '';
  return found.replace(/\{(name|door)\}/g, (_, key) => values[key]);
}

// `variant` is a mode, reason, cause or fault code, and may have texts of its own.
function makeView(kind, variant, name = '') {
  const headings = [...(name ? [] : [`${kind}-unnamed`]), `${kind}-${variant}`, kind];
  return {
    kind,
    heading: text(headings, name),
    detail: text([`${kind}-${variant}-detail`, `${kind}-detail`], name),
  };
}

function viewOfState(isEnding) {
  const phase = isEnding ? 'ending' : state.mode;
  if (state['in-session']) return makeView('session', phase, state.holder);
  // An unlocked door needs no reader, so only a fault of the lock matters then.
  if (state.state === 'unlocked' && state['fault-code'] !== 'lock') return makeView('unlocked');
  if (state['fault-code']) return makeView('fault', state['fault-code']);
  return makeView('waiting', state.mode);
}

function formatDuration(ms) {
  const seconds = Math.ceil(ms / 1000);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.slice(parts[0] ? 0 : 1)
    .map((part, index) => String(part).padStart(index ? 2 : 1, '0')).join(':');
}

function renderClock() {
  const now = new Date();
  setText('time', now.toLocaleTimeString(locale, { timeStyle: 'short' }));
  setText('date', now.toLocaleDateString(locale, DATE_STYLE));
}

function renderCountdown(remaining) {
  const isTimed = remaining !== null;
  document.body.classList.toggle('timed', isTimed);
  element('extend').hidden = !isTimed;
  element('progress').style.strokeDashoffset = isTimed ? 1 - remaining / state['session-ms'] : 0;
  element('remaining').classList.toggle('long', remaining > 3599000);
  setText('remaining', isTimed ? formatDuration(remaining) : '');
}

function render() {
  const remaining = endsAt === null ? null : Math.max(0, endsAt - performance.now());
  const isEnding = remaining !== null && remaining < Math.min(ENDING_MS, state['session-ms'] / 3);
  const view = notice ?? viewOfState(isEnding);

  document.body.dataset.view = view.kind;
  document.body.classList.toggle('ending', isEnding);
  element('heading').classList.toggle('long', view.heading.length > LONG_HEADING);
  setText('heading', view.heading);
  setText('detail', view.detail);
  setText('alarm', text([`alarm-${state.alarm}`]));
  for (const id of ['title', 'time-left', 'extend', 'finish']) setText(id, text([id]));
  renderCountdown(view.kind === 'session' ? remaining : null);
  renderClock();

  clearTimeout(tickTimer);
  tickTimer = setTimeout(render, remaining ? remaining % 1000 + 1 : 1000);
}

function setNotice(view) {
  notice = view;
  clearTimeout(noticeTimer);
  if (view) noticeTimer = setTimeout(() => setNotice(null), NOTICE_MS);
  render();
}

function onState(event) {
  const remaining = event['remaining-ms'] ?? null;
  const hasNewFault = event['fault-code'] && event['fault-code'] !== state['fault-code'];
  state = event;
  endsAt = remaining === null ? null : performance.now() + remaining;
  if (hasNewFault) setNotice(null);
  else render();
}

function onDecided({ decision, reason, name }) {
  if (decision !== 'granted') setNotice(makeView('denied', reason, name));
  else if (state['in-session']) setNotice(null);
  // Whoever pressed the exit button is on the other side of the door.
  else if (reason !== 'exit-button') setNotice(makeView('welcome', reason, name));
}

function onSessionEnded({ cause, name }) {
  setNotice(makeView('goodbye', cause, name));
}

function knownLocale(language) {
  try {
    return Intl.getCanonicalLocales(language)[0];
  } catch {
    return undefined;
  }
}

// Loaded for each connection, so a restart of rfid-screen brings its new configuration.
async function loadAppearance() {
  const response = await fetch('appearance', { signal: AbortSignal.timeout(SILENCE_MS) });
  const appearance = await response.json();
  const root = document.documentElement;

  texts = appearance.texts;
  locale = knownLocale(appearance.language);
  root.lang = locale ?? 'en';
  root.removeAttribute('style');
  for (const [key, colour] of Object.entries(appearance.colours)) {
    root.style.setProperty(`--${key}`, colour);
  }
  element('logo').src = `logo?${Date.now()}`;
}

// Resolves when the connection has failed, or has been silent for too long.
function listen() {
  return new Promise((resolve) => {
    const source = new EventSource('events');
    const giveUp = () => {
      source.close();
      resolve();
    };
    let silenceTimer = setTimeout(giveUp, SILENCE_MS);
    const on = (type, handler) => source.addEventListener(type, (message) => {
      const event = JSON.parse(message.data);
      clearTimeout(silenceTimer);
      silenceTimer = setTimeout(giveUp, SILENCE_MS);
      // A browser that was frozen delivers the events of that time late.
      const isRecent = Date.now() - Date.parse(event.time) <= MAX_EVENT_AGE_MS;
      if (isRecent || type === 'state') handler(event);
    });

    on('state', onState);
    on('decided', onDecided);
    on('session-ended', onSessionEnded);
    source.onerror = giveUp;
  });
}

// The result arrives as an event. If the request fails, so does the connection for events.
element('extend').onclick = () => fetch('extend', { method: 'POST' }).catch(() => {});
element('finish').onclick = () => fetch('end', { method: 'POST' }).catch(() => {});

for (;;) {
  await loadAppearance().then(listen, () => {});
  onState({ ...DISCONNECTED, door: state.door });
  await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
}
