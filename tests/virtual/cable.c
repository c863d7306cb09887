/* The serial port between the daemon and the simulated reader, and the damage done on it. */
#include "tests/virtual/cable.h"

#include "common/hex.h"
#include "daemon/port/tty.h"
#include "tests/virtual/trial.h"

/* An FTDI bridge that does not grant low latency. */
#define BRIDGE_LATENCY RFID_MS(16)
/* A job on the port's worker, on an adapter that is in order. */
#define JOB_TIME 200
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
    gint64 wake_at, ignore_until;
    gboolean has_hung_up;
    RfidSerialMode mode;
    RfidSerialProblems problems;
    void (*job)(RfidTty *tty); /* The worker is busy with it until done_at */
    gint64 done_at;
    gint64 cts_deadline;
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
    gint64 write_torn_at;
} cable;

void cable_init(void)
{
    memset(&cable, 0, sizeof cable);
    cable.inbound = g_array_new(FALSE, FALSE, sizeof(Arrival));
    cable.latency = trial.plan.seed % 2 ? 1 : BRIDGE_LATENCY;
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

gint64 cable_write_torn_at(void)
{
    return cable.write_torn_at;
}

gint64 cable_damaged_twice_at(void)
{
    return cable.damaged_twice_at;
}

static void trace_bytes(const char *direction, const guint8 *bytes, gsize len)
{
    g_autofree char *hex = trial.plan.is_traced && len ? rfid_hex_format(bytes, len) : NULL;

    if (hex)
        trial_trace("%s %s", direction, hex);
}

/* The weak page is the one that tells a Hitag S from a Hitag 1. */
static void arm_radio_fault(Faults *faults, FaultId fault)
{
    faults->left[fault] = 1;
    if (fault == FAULT_WEAK_PAGE) {
        faults->left[fault] = 3;
        faults->amount[fault] = 4;
    }
}

/* Counts an exchange, and returns what is still to be done to its bytes. */
static Damage begin_exchange(gsize len)
{
    static const char *const names[N_DAMAGES] = {
        "intact", "flipped", "lost", "doubled", "late", "noise", "reset", "unanswered", "radio"};
    static const FaultId radio[] = {FAULT_MISS, FAULT_LOST_WRITE, FAULT_TORN_WRITE,
                                    FAULT_GARBLED_WRITE, FAULT_WEAK_PAGE};
    Faults *faults = &trial.sim->environment.faults;

    trial.totals.exchanges++;
    if (!trial.plan.one_in || trial.is_recovering || !trial_chance(trial.plan.one_in))
        return INTACT;
    if (trial.totals.damaged++ && trial.totals.exchanges - cable.last_damaged <= CLOSE_TOGETHER)
        cable.damaged_twice_at = trial.now;
    cable.last_damaged = trial.totals.exchanges;

    Damage damage = trial_chance(2) ? trial_roll(FLIPPED, DOUBLED) : trial_roll(LATE, RADIO);
    trial_trace("damage: %s", names[damage]);
    if (damage == RESET)
        cable.reset_at = trial_after_ms(0, len + 30);
    else if (damage == UNANSWERED)
        faults->left[trial_chance(2) ? FAULT_DROP : FAULT_IGNORE] = 1;
    else if (damage == RADIO)
        arm_radio_fault(faults, radio[trial_roll(0, G_N_ELEMENTS(radio) - 1)]);
    else
        return damage;
    return INTACT;
}

/* From the reader. */

static void arrive(guint8 value, gint64 delay)
{
    Arrival arrival = {trial.now + delay + cable.latency - 1, value};

    arrival.due -= arrival.due % cable.latency;
    if (cable.inbound->len)
        arrival.due =
            MAX(arrival.due, g_array_index(cable.inbound, Arrival, cable.inbound->len - 1).due);
    g_array_append_val(cable.inbound, arrival);
}

static void carry(guint8 value)
{
    Damage damage = cable.strike_in && !--cable.strike_in ? cable.this_reply : INTACT;

    for (guint count = damage == NOISE ? trial_roll(1, 8) : 0; count; count--)
        arrive(trial_roll(0, 255), 0);
    if (damage == FLIPPED)
        value ^= 1 << trial_roll(0, 7);
    if (damage != LOST)
        arrive(value, damage == LATE ? RFID_MS(trial_roll(5, trial_chance(2) ? 100 : 1500)) : 0);
    if (damage == DOUBLED)
        arrive(value, line_time(trial.sim->host.baud, 1));
}

static void notice_reply(void)
{
    const Wire *wire = &trial.sim->to_host;
    guint before = cable.replied;

    cable.replied = trial.sim->bytes_sent + wire->busy + wire->waiting->len;
    if (cable.replied <= before)
        return;

    guint len = cable.replied - before;
    Damage damage = cable.was_asked ? cable.next_reply : begin_exchange(len);
    cable.was_asked = FALSE;
    if (damage != INTACT) {
        cable.this_reply = damage;
        cable.strike_in = before - trial.sim->bytes_sent + trial_roll(1, len);
    }
}

gint64 cable_reader_deadline(void)
{
    return MIN(simulation_deadline(trial.sim), cable.reset_at);
}

void cable_run_reader(void)
{
    Simulation *sim = trial.sim;
    gboolean was_armed = sim->environment.faults.left[FAULT_GARBLED_WRITE] != 0;

    simulation_advance(sim, trial.now);
    if (was_armed && !sim->environment.faults.left[FAULT_GARBLED_WRITE])
        cable.write_torn_at = trial.now;
    for (guint i = 0; i < sim->output->len; i++)
        carry(sim->output->data[i]);
    g_byte_array_set_size(sim->output, 0);
    notice_reply();
    if (trial.now >= cable.reset_at) {
        cable.reset_at = RFID_NEVER;
        simulation_power(sim, sim->powered);
    }
}

void cable_set_plugged(gboolean plugged)
{
    if (!plugged && cable.tty)
        cable.tty->has_hung_up = TRUE;
    simulation_power(trial.sim, plugged);
}

/* A tty that waits for a last byte is in canonical mode, where a line feed ends the wait too. */
static gboolean releases(const Arrival *arrival)
{
    return !cable.tty->mode.last_byte || arrival->value == cable.tty->mode.last_byte ||
           arrival->value == '\n';
}

gint64 cable_daemon_deadline(void)
{
    if (!cable.tty)
        return RFID_NEVER;
    if (cable.tty->job)
        return MIN(cable.tty->wake_at, cable.tty->done_at);
    if (trial.sim->host.open && cable.tty->has_hung_up)
        return 0;
    for (guint i = 0; i < cable.inbound->len; i++)
        if (releases(&g_array_index(cable.inbound, Arrival, i)))
            return MIN(cable.tty->wake_at,
                       MAX(cable.tty->ignore_until, g_array_index(cable.inbound, Arrival, i).due));
    return cable.tty->wake_at;
}

void cable_run_daemon(void)
{
    if (cable_daemon_deadline() > trial.now)
        return;
    if (cable.tty->job && trial.now >= cable.tty->done_at) {
        void (*job)(RfidTty * tty) = cable.tty->job;

        cable.tty->job = NULL;
        job(cable.tty);
    }
    cable.tty->wake_at = RFID_NEVER;
    cable.tty->run(cable.tty->data);
}

/* The daemon's end. */

RfidTty *rfid_tty_new(const char *device, void (*run)(gpointer data), gpointer data)
{
    cable.tty =
        g_memdup2(&(RfidTty){.run = run, .data = data, .wake_at = RFID_NEVER}, sizeof(RfidTty));
    return cable.tty;
}

void rfid_tty_free(RfidTty *tty)
{
    g_assert_cmpint(rfid_tty_state(tty), ==, RFID_TTY_CLOSED);
    g_clear_pointer(&cable.tty, g_free);
}

void rfid_tty_wake_at(RfidTty *tty, gint64 time)
{
    tty->wake_at = time;
}

void rfid_tty_ignore_input_until(RfidTty *tty, gint64 time)
{
    tty->ignore_until = time;
}

RfidTtyState rfid_tty_state(const RfidTty *tty)
{
    if (tty->job)
        return RFID_TTY_BUSY;
    return trial.sim->host.open ? RFID_TTY_READY : RFID_TTY_CLOSED;
}

const RfidSerialProblems *rfid_tty_problems(const RfidTty *tty)
{
    return &tty->problems;
}

static void check_ready(const RfidTty *tty)
{
    if (rfid_tty_state(tty) != RFID_TTY_READY)
        trial_violation("the port was used while it was closed or its worker had it");
}

static void start(RfidTty *tty, void (*job)(RfidTty *tty), gint64 duration)
{
    if (tty->job)
        trial_violation("the port's worker got a second job");
    tty->job = job;
    tty->done_at = trial.now + duration;
}

static void close_job(RfidTty *tty)
{
    if (!trial.sim->host.open)
        return;
    simulation_host_closed(trial.sim);
    trial.sim->host.open = trial.sim->host.crtscts = FALSE;
    g_array_set_size(cable.inbound, 0);
}

static void open_job(RfidTty *tty)
{
    close_job(tty);
    if (tty->has_hung_up)
        return;
    trial_trace("open at %u baud", tty->mode.baud);
    trial.totals.opens++;
    trial.sim->host = (HostPort){.baud = tty->mode.baud, .open = TRUE};
    simulation_host_opened(trial.sim);
}

static void mode_job(RfidTty *tty)
{
    trial.sim->host.baud = tty->mode.baud;
    trial.sim->host.crtscts = tty->mode.flow_control;
}

static void cts_job(RfidTty *tty)
{
    const Reader *reader = trial.sim->reader;

    if (trial.now < tty->cts_deadline &&
        (!reader->class->listens_at || reader->class->listens_at(reader, trial.now) == trial.now))
        start(tty, cts_job, RFID_MS(1));
}

void rfid_tty_open(RfidTty *tty, guint baud)
{
    tty->mode = (RfidSerialMode){.baud = baud};
    start(tty, open_job, JOB_TIME);
}

void rfid_tty_close(RfidTty *tty)
{
    start(tty, close_job, JOB_TIME);
}

void rfid_tty_set_mode(RfidTty *tty, RfidSerialMode mode)
{
    check_ready(tty);
    if (mode.baud != tty->mode.baud || mode.flow_control != tty->mode.flow_control ||
        mode.last_byte != tty->mode.last_byte)
        start(tty, mode_job, JOB_TIME);
    tty->mode = mode;
}

void rfid_tty_wait_for_cts_off(RfidTty *tty)
{
    check_ready(tty);
    tty->cts_deadline = trial.now + RFID_MS(15);
    start(tty, cts_job, JOB_TIME);
}

gssize rfid_tty_read(RfidTty *tty, guint8 *bytes, gsize size)
{
    const Arrival *arrivals = (const Arrival *)(gpointer)cable.inbound->data;
    guint len = 0;

    check_ready(tty);
    if (tty->has_hung_up)
        return -1;
    for (guint i = 0; i < MIN(size, cable.inbound->len) && arrivals[i].due <= trial.now; i++) {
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
    check_ready(tty);
    if (tty->has_hung_up)
        return FALSE;
    trial_digest(bytes, len);
    trace_bytes(">", bytes, len);

    Damage damage = begin_exchange(len);
    cable.was_asked = TRUE;
    cable.next_reply = damage;
    if (damage == INTACT || damage > DOUBLED || trial_chance(2)) {
        simulation_host_wrote(trial.sim, bytes, len);
        return TRUE;
    }

    guint at = trial_roll(0, len - 1);
    guint8 struck = bytes[at] ^ (damage == FLIPPED ? 1 << trial_roll(0, 7) : 0);
    trial_trace("byte %u of the command is struck, and is %02X", at, struck);
    cable.next_reply = INTACT;
    cable.command_garbled_at = trial.now;
    simulation_host_wrote(trial.sim, bytes, at + (damage == DOUBLED));
    simulation_host_wrote(trial.sim, &struck, damage != LOST);
    simulation_host_wrote(trial.sim, bytes + at + 1, len - at - 1);
    return TRUE;
}
