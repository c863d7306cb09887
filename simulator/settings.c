/* Named settings: timing, and each point on which a manual can be read in more than one way. */
#include "settings.h"

#include "text.h"

typedef struct {
    const char *name;
    const char *drivers; /* NULL for all */
    const char *initial;
    const char *choices; /* NULL for a number, or for text with a check of its own */
    int min, max;
    gboolean (*check)(const char *value, GError **error);
} Setting;

#define SWITCH "on|off"
#define LF1S "lf1s"
#define TRACER "tagtracer"
#define RWD "rwd-qt"
#define PN532 "pn532"
#define WRITERS LF1S "|" TRACER "|" RWD
#define STREAMERS TRACER "|rdm6300|rdm630|id12|parallax|7941e|em18|rf125|text|ironlogic|wl134"

enum {
    MAX_VERSION = 240, /* what one LF1S frame holds */
    MAX_MS = 60000,
    MAX_LATENCY_MS = 255, /* an FTDI bridge's longest */
};

static gboolean check_version(const char *value, GError **error)
{
    if (strlen(value) > MAX_VERSION || g_str_has_suffix(value, "\\"))
        return fail(error, "version takes up to %d characters, and must not end with a backslash",
                    MAX_VERSION);
    return TRUE;
}

static gboolean check_name_and_ms(const char *value, GError **error)
{
    const char *colon = strchr(value, ':');
    int ms = 0;

    if (*value && !colon)
        return fail(error, "\"%s\" has no time; give a name and milliseconds, as in NAME:500",
                    value);
    return !colon || parse_number(colon + 1, "the time", 0, MAX_MS, &ms, error);
}

static guint parse_stations(const char *value, guint8 *stations, GError **error)
{
    g_auto(GStrv) words = g_strsplit(value, ",", -1);
    guint count = 0;

    if (!words[0])
        fail(error, "stations is empty; give numbers such as 1,2");
    for (; words[count]; count++) {
        int number = 0;

        if (!parse_number(words[count], "a station", 0, N_STATION_NUMBERS - 1, &number, error))
            return 0;
        if (memchr(stations, number, count)) {
            fail(error, "station %d is listed twice; give each number once", number);
            return 0;
        }
        stations[count] = number;
    }
    return count;
}

static gboolean check_stations(const char *value, GError **error)
{
    guint8 stations[N_STATION_NUMBERS] = {0};

    return parse_stations(value, stations, error) > 0;
}

static const Setting table[N_SETTINGS] = {
    [SET_SPEED] = {"speed", NULL, "1", .min = 1, .max = 10000},
    [SET_WRONG_SPEED] = {"wrong-speed", NULL, "garbage", .choices = "garbage|nothing|works"},
    [SET_FLOW_CONTROL] = {"flow-control", NULL, "host", .choices = "host|on|off"},
    [SET_ECHO] = {"echo", NULL, "off", .choices = SWITCH},
    [SET_STALE_BYTES] = {"stale-bytes", NULL, "off", .choices = SWITCH},
    [SET_LATENCY_MS] = {"latency-ms", NULL, "0", .max = MAX_LATENCY_MS},
    [SET_TAG_MS] = {"tag-ms", WRITERS "|" PN532, "20", .max = MAX_MS},
    [SET_REPEAT_MS] = {"repeat-ms", STREAMERS, "0", .max = MAX_MS},
    [SET_SLOW_COMMAND] = {"slow-command", WRITERS, "", .check = check_name_and_ms},
    [SET_VERSION] = {"version", WRITERS, "", .check = check_version},
    [SET_COLLISION] = {"collision", NULL, "first", .choices = "first|alternate|none"},

    [SET_TAG_CONFIG] = {"tag-config", WRITERS, "manual", .choices = "manual|at-once|power-up"},
    [SET_LOCKED_OUT] = {"locked-out", WRITERS, "invisible",
                        .choices = "invisible|id-only|readable"},
    [SET_FROZEN_BITS] = {"frozen-bits", WRITERS, "keep", .choices = "keep|refuse"},
    [SET_HITAG1_LOCKS] = {"hitag1-locks", WRITERS, "permanent", .choices = "permanent|reversible"},
    [SET_PROTECTION_LOCK] = {"protection-lock", TRACER, "permanent",
                             .choices = "permanent|reversible"},
    [SET_S_ANSWERS_HITAG1] = {"s-answers-hitag1", LF1S "|" TRACER, "on", .choices = SWITCH},

    [SET_STATIONS] = {"stations", LF1S, "255", .check = check_stations},
    [SET_REPLY_STATION] = {"reply-station", LF1S, "manual", .choices = "manual|ff|00|own"},
    [SET_HITAG1_ANSWERS_S] = {"hitag1-answers-s", LF1S, "off", .choices = SWITCH},
    [SET_SELECTED_ANSWERS] = {"selected-answers", LF1S, "on", .choices = "on|off|second"},
    [SET_SELECT_NEEDS_REQUEST] = {"select-needs-request", LF1S, "off", .choices = SWITCH},
    [SET_BAD_FRAME] = {"bad-frame", LF1S, "ignore", .choices = "ignore|fail"},
    [SET_FRAME_TIMEOUT_MS] = {"frame-timeout-ms", LF1S, "50", .max = MAX_MS},
    [SET_BEEP_BLOCKS] = {"beep-blocks", LF1S, "off", .choices = SWITCH},
    [SET_WRITES_PAGE_1] = {"writes-page-1", LF1S, "on", .choices = SWITCH},

    [SET_WAKE_RUNS] = {"wake-runs", TRACER, "off", .choices = SWITCH},
    [SET_LINE_BEFORE_S] = {"line-before-s", TRACER, "off", .choices = SWITCH},
    [SET_UNKNOWN_REPLY] = {"unknown-reply", TRACER, "prompt", .choices = "prompt|plain|none"},
    [SET_BARE_LETTER] = {"bare-letter", TRACER, "waits", .choices = "waits|answered"},
    [SET_EM4100_READ] = {"em4100-read", TRACER, "id", .choices = "id|refuse"},
    [SET_MIRROR_EM4100] = {"mirror-em4100", TRACER, "on", .choices = SWITCH},
    [SET_LOGIN_OUTLIVES_AUTO] = {"login-outlives-auto", TRACER, "on", .choices = SWITCH},
    [SET_DEFAULT_LOGIN] = {"default-login", TRACER, "off", .choices = SWITCH},
    [SET_WRONG_PASSWORD] = {"wrong-password", TRACER, "N", .choices = "N|L"},
    [SET_WRITE_ECHO] = {"write-echo", TRACER, "8", .choices = "8|10"},
    [SET_SWAPPED_TAG] = {"swapped-tag", TRACER, "answers", .choices = "answers|silent"},
    [SET_SLOW_TYPE] = {"slow-type", TRACER, "", .check = check_name_and_ms},

    [SET_WINDOW_MS] = {"window-ms", RWD, "10", .min = 1, .max = MAX_MS},
    [SET_SKIP_DELAY] = {"skip-delay", RWD, "on", .choices = SWITCH},
    [SET_REPLY_AFTER_DELAY] = {"reply-after-delay", RWD, "off", .choices = SWITCH},
    [SET_UNKNOWN_COMMAND] = {"unknown-command", RWD, "ignore", .choices = "ignore|error"},
    [SET_BANNER] = {"banner", RWD, "manual", .choices = "manual|mtrw|mtrw-lp|single"},
    [SET_EEPROM_ACK] = {"eeprom-ack", RWD, "c0", .choices = "c0|status"},
    [SET_EEPROM_CONFIG] = {"eeprom-config", RWD, "at-once",
                           .choices = "at-once|power-up|power-up-all"},
    [SET_EMPTY_MARK] = {"empty-mark", RWD, "3", .min = 3, .max = 4},
    [SET_RELAY_BIT] = {"relay-bit", RWD, "tag", .choices = "tag|on|off"},
    [SET_BIT0] = {"bit0", RWD, "off", .choices = SWITCH},
    [SET_FAILED_PAGE] = {"failed-page", RWD, "d2", .choices = "d2|c0"},
    [SET_HITAG_S_ORDER] = {"hitag-s-order", RWD, "reversed", .choices = "reversed|air"},
    [SET_HITAG1_ORDER] = {"hitag1-order", RWD, "air", .choices = "reversed|air"},
    [SET_HITAG2_STRICT] = {"hitag2-strict", RWD, "off", .choices = SWITCH},
    [SET_SLEEP_CUTS_FIELD] = {"sleep-cuts-field", RWD, "on", .choices = SWITCH},

    [SET_LAYOUT] = {"layout", "text", "line", .choices = "line|olimex|stx|space|cr"},
    [SET_HDX] = {"hdx", "wl134", "off", .choices = SWITCH},

    [SET_ACK] = {"ack", PN532, "first", .choices = "first|last|none"},
    [SET_WHILE_BUSY] = {"while-busy", PN532, "ignore", .choices = "ignore|abort"},
    [SET_EVERY_OTHER_POLL] = {"every-other-poll", PN532, "off", .choices = SWITCH},
    [SET_GET_VERSION] = {"get-version", PN532, "own", .choices = "own|silent|unknown"},
};

static gboolean is_among(const char *word, const char *alternatives)
{
    g_auto(GStrv) words = g_strsplit(alternatives, "|", -1);

    return g_strv_contains((const char *const *)words, word);
}

static gboolean applies(const Settings *settings, int id)
{
    return !table[id].drivers || is_among(settings->driver, table[id].drivers);
}

static int find(const Settings *settings, const char *name, GError **error)
{
    for (int id = 0; id < N_SETTINGS; id++) {
        if (g_str_equal(table[id].name, name) && applies(settings, id))
            return id;
    }
    fail(error, "%s has no setting \"%s\"; the command \"get\" lists its settings",
         settings->driver, name);
    return -1;
}

static gboolean assign(Settings *settings, int id, const char *value, GError **error)
{
    const Setting *setting = &table[id];

    if (setting->choices) {
        if (!is_among(value, setting->choices))
            return fail(error, "%s cannot be \"%s\"; choose from %s", setting->name, value,
                        setting->choices);
    } else if (setting->check) {
        if (!setting->check(value, error))
            return FALSE;
    } else if (!parse_number(value, setting->name, setting->min, setting->max,
                             &settings->number[id], error)) {
        return FALSE;
    }
    g_free(settings->text[id]);
    settings->text[id] = g_strdup(value);
    return TRUE;
}

void settings_init(Settings *settings, const char *driver)
{
    *settings = (Settings){.driver = driver};
    for (int id = 0; id < N_SETTINGS; id++)
        assign(settings, id, table[id].initial, NULL);
}

void settings_clear(Settings *settings)
{
    for (int id = 0; id < N_SETTINGS; id++)
        g_free(settings->text[id]);
}

gboolean settings_set(Settings *settings, const char *name, const char *value, GError **error)
{
    int id = find(settings, name, error);

    return id >= 0 && assign(settings, id, value, error);
}

gboolean settings_show(const Settings *settings, const char *name, GString *out, GError **error)
{
    if (name) {
        int id = find(settings, name, error);

        if (id >= 0)
            g_string_append(out, settings->text[id]);
        return id >= 0;
    }
    for (int id = 0; id < N_SETTINGS; id++) {
        if (applies(settings, id))
            g_string_append_printf(out, "%s%s=%s", id > 0 ? " " : "", table[id].name,
                                   settings->text[id]);
    }
    return TRUE;
}

gboolean setting_is(const Settings *settings, SettingId id, const char *choice)
{
    /* A misspelt choice would otherwise be a variant that silently never plays. */
    g_assert(strstr(table[id].choices, choice));
    return g_str_equal(settings->text[id], choice);
}

gboolean setting_on(const Settings *settings, SettingId id)
{
    return setting_is(settings, id, "on");
}

gint64 setting_usec(const Settings *settings, SettingId id)
{
    return settings->number[id] * G_TIME_SPAN_MILLISECOND;
}

gint64 setting_usec_for(const Settings *settings, SettingId id, const char *name)
{
    const char *text = settings->text[id];

    if (!g_str_has_prefix(text, name) || text[strlen(name)] != ':')
        return 0;
    return g_ascii_strtoll(text + strlen(name) + 1, NULL, 10) * G_TIME_SPAN_MILLISECOND;
}

char *settings_version(const Settings *settings, const char *own)
{
    const char *text = settings->text[SET_VERSION];

    return *text ? g_strcompress(text) : g_strdup(own);
}

guint settings_stations(const Settings *settings, guint8 stations[N_STATION_NUMBERS])
{
    return parse_stations(settings->text[SET_STATIONS], stations, NULL);
}
