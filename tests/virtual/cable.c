/* The serial port between the daemon and the simulated reader, and the damage done on it. */
#include "tests/virtual/cable.h"

#include "common/hex.h"
#include "daemon/tty.h"
#include "tests/virtual/night.h"

/* An FTDI bridge that does not grant low latency. */
#define BRIDGE_LATENCY RFID_MS(16)
/* Two reads that are to agree, with a retry between them. */
#define CLOSE_TOGETHER 3

typedef enum {
    INTACT,
    /* One byte of the command or of the reply. */
    FLIPPED,
    LOST,
    DOUBLED,
    /* The reply. */
    LATE,
    NOISE,
    /* The whole exchange. */
    RESET,
    UNANSWERED,
    RADIO,
    N_DAMAGES
} Damage;

typedef struct {
    gint64 due;
    guint8 value;
} Arrival;

struct RfidTty {
    void (*run)(gpointer data);
    gpointer data;
    gint64 wake_at;
    gboolean has_hung_up;
    guint8 last_byte;
};

static struct {
    RfidTty *tty;
    GArray *inbound; /* Arrival */
    gint64 latency;
    guint replied;      /* Bytes that the reader has sent or is about to */
    gboolean was_asked; /* The next reply belongs to an exchange that has been counted */
    Damage next_reply, this_reply;
    guint strike_in; /* Bytes of this reply to go before the damage */
    gint64 reset_at;
    guint last_damaged;
    gint64 command_garbled_at, damaged_twice_at;
} cable;

void cable_init(void)
{
    memset(&cable, 0, sizeof cable);
    cable.inbound = g_array_new(FALSE, FALSE, sizeof(Arrival));
    cable.latency = night.plan.seed % 2 ? 1 : BRIDGE_LATENCY;
    cable.reset_at = RFID_NEVER;
}

void cable_clear(void)
{
    g_array_unref(cable.inbound);
}

gint64 cable_command_garbled_at(void)
{
    return cable.command_garbled_at;
}

gint64 cable_damaged_twice_at(void)
{
    return cable.damaged_twice_at;
}

static void trace_bytes(const char *direction, const guint8 *bytes, gsize len)
{
    g_autofree char *hex = night.plan.is_traced && len ? rfid_hex_format(bytes, len) : NULL;

    if (hex)
        night_trace("%s %s", direction, hex);
}

/* Counts an exchange, and returns what is still to be done to its bytes. */
static Damage begin_exchange(gsize len)
{
    static const char *const names[N_DAMAGES] = {
        "intact", "flipped", "lost", "doubled", "late", "noise", "reset", "unanswered", "radio"};
    static const FaultId radio[] = {FAULT_MISS, FAULT_LOST_WRITE, FAULT_TORN_WRITE};
    Faults *faults = &night.sim->environment.faults;

    night.tally.exchanges++;
    if (!night.plan.one_in || night.is_recovering || !night_chance(night.plan.one_in))
        return INTACT;
    if (night.tally.damaged++ && night.tally.exchanges - cable.last_damaged <= CLOSE_TOGETHER)
        cable.damaged_twice_at = night.now;
    cable.last_damaged = night.tally.exchanges;

    Damage damage = night_chance(2) ? night_roll(FLIPPED, DOUBLED) : night_roll(LATE, RADIO);
    night_trace("damage: %s", names[damage]);
    if (damage == RESET)
        cable.reset_at = night_after_ms(0, len + 30);
    else if (damage == UNANSWERED)
        faults->left[night_chance(2) ? FAULT_DROP : FAULT_IGNORE] = 1;
    else if (damage == RADIO)
        faults->left[radio[night_roll(0, G_N_ELEMENTS(radio) - 1)]] = 1;
    else
        return damage;
    return INTACT;
}

/* From the reader. */

static void arrive(guint8 value, gint64 delay)
{
    Arrival arrival = {night.now + delay + cable.latency - 1, value};

    arrival.due -= arrival.due % cable.latency;
    if (cable.inbound->len)
        arrival.due =
            MAX(arrival.due, g_array_index(cable.inbound, Arrival, cable.inbound->len - 1).due);
    g_array_append_val(cable.inbound, arrival);
}

static void carry(guint8 value)
{
    Damage damage = cable.strike_in && !--cable.strike_in ? cable.this_reply : INTACT;

    for (guint count = damage == NOISE ? night_roll(1, 8) : 0; count; count--)
        arrive(night_roll(0, 255), 0);
    if (damage == FLIPPED)
        value ^= 1 << night_roll(0, 7);
    if (damage != LOST)
        arrive(value, damage == LATE ? RFID_MS(night_roll(5, night_chance(2) ? 100 : 1500)) : 0);
    if (damage == DOUBLED)
        arrive(value, line_time(night.sim->host.baud, 1));
}

static void notice_reply(void)
{
    const Wire *wire = &night.sim->to_host;
    guint before = cable.replied;

    cable.replied = night.sim->bytes_sent + wire->busy + wire->waiting->len;
    if (cable.replied <= before)
        return;

    guint len = cable.replied - before;
    Damage damage = cable.was_asked ? cable.next_reply : begin_exchange(len);
    cable.was_asked = FALSE;
    if (damage != INTACT) {
        cable.this_reply = damage;
        cable.strike_in = before - night.sim->bytes_sent + night_roll(1, len);
    }
}

gint64 cable_reader_deadline(void)
{
    return MIN(simulation_deadline(night.sim), cable.reset_at);
}

void cable_run_reader(void)
{
    Simulation *sim = night.sim;

    simulation_advance(sim, night.now);
    for (guint i = 0; i < sim->output->len; i++)
        carry(sim->output->data[i]);
    g_byte_array_set_size(sim->output, 0);
    notice_reply();
    if (night.now >= cable.reset_at) {
        cable.reset_at = RFID_NEVER;
        simulation_power(sim, sim->powered);
    }
}

void cable_set_plugged(gboolean plugged)
{
    if (!plugged && cable.tty)
        cable.tty->has_hung_up = TRUE;
    simulation_power(night.sim, plugged);
}

/* A tty that waits for a last byte is in canonical mode, where a line feed ends the wait too. */
static gboolean releases(const Arrival *arrival)
{
    return !cable.tty->last_byte || arrival->value == cable.tty->last_byte ||
           arrival->value == '\n';
}

gint64 cable_daemon_deadline(void)
{
    if (!cable.tty)
        return RFID_NEVER;
    if (night.sim->host.open && cable.tty->has_hung_up)
        return 0;
    for (guint i = 0; i < cable.inbound->len; i++)
        if (releases(&g_array_index(cable.inbound, Arrival, i)))
            return MIN(cable.tty->wake_at, g_array_index(cable.inbound, Arrival, i).due);
    return cable.tty->wake_at;
}

void cable_run_daemon(void)
{
    if (cable_daemon_deadline() > night.now)
        return;
    cable.tty->wake_at = RFID_NEVER;
    cable.tty->run(cable.tty->data);
}

/* The daemon's end. */

RfidTty *rfid_tty_new(const char *device, void (*run)(gpointer data), gpointer data)
{
    cable.tty = g_memdup2(&(RfidTty){run, data, RFID_NEVER, FALSE, 0}, sizeof(RfidTty));
    return cable.tty;
}

void rfid_tty_free(RfidTty *tty)
{
    rfid_tty_close(tty);
    g_clear_pointer(&cable.tty, g_free);
}

void rfid_tty_wake_at(RfidTty *tty, gint64 time)
{
    tty->wake_at = time;
}

gboolean rfid_tty_open(RfidTty *tty, guint baud, const char **code, char **message)
{
    if (tty->has_hung_up)
        return FALSE;
    night_trace("open at %u baud", baud);
    night.sim->host = (HostPort){.baud = baud, .open = TRUE};
    simulation_host_opened(night.sim);
    return TRUE;
}

void rfid_tty_close(RfidTty *tty)
{
    if (!night.sim->host.open)
        return;
    tty->last_byte = 0;
    simulation_host_closed(night.sim);
    night.sim->host.open = night.sim->host.crtscts = FALSE;
    g_array_set_size(cable.inbound, 0);
}

gboolean rfid_tty_is_open(const RfidTty *tty)
{
    return night.sim->host.open;
}

gssize rfid_tty_read(RfidTty *tty, guint8 *bytes, gsize size)
{
    const Arrival *arrivals = (const Arrival *)(gpointer)cable.inbound->data;
    guint len = 0;

    if (tty->has_hung_up)
        return -1;
    for (guint i = 0; i < MIN(size, cable.inbound->len) && arrivals[i].due <= night.now; i++) {
        bytes[i] = arrivals[i].value;
        if (releases(&arrivals[i]))
            len = i + 1;
    }
    g_array_remove_range(cable.inbound, 0, len);
    trace_bytes("<", bytes, len);
    return len;
}

gboolean rfid_tty_write(RfidTty *tty, const guint8 *bytes, gsize len)
{
    if (tty->has_hung_up)
        return FALSE;
    night_digest(bytes, len);
    trace_bytes(">", bytes, len);

    Damage damage = begin_exchange(len);
    cable.was_asked = TRUE;
    cable.next_reply = damage;
    if (damage == INTACT || damage > DOUBLED || night_chance(2)) {
        simulation_host_wrote(night.sim, bytes, len);
        return TRUE;
    }

    guint at = night_roll(0, len - 1);
    guint8 struck = bytes[at] ^ (damage == FLIPPED ? 1 << night_roll(0, 7) : 0);
    night_trace("byte %u of the command is struck, and is %02X", at, struck);
    cable.next_reply = INTACT;
    cable.command_garbled_at = night.now;
    simulation_host_wrote(night.sim, bytes, at + (damage == DOUBLED));
    simulation_host_wrote(night.sim, &struck, damage != LOST);
    simulation_host_wrote(night.sim, bytes + at + 1, len - at - 1);
    return TRUE;
}

void rfid_tty_set_flow_control(RfidTty *tty, gboolean on)
{
    night.sim->host.crtscts = on;
}

void rfid_tty_hold_until(RfidTty *tty, guint8 last_byte)
{
    tty->last_byte = last_byte;
}

gboolean rfid_tty_has_cts(const RfidTty *tty)
{
    const Reader *reader = night.sim->reader;

    return !reader->class->listens_at || reader->class->listens_at(reader, night.now) == night.now;
}
