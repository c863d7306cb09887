/* Named settings: timing, and each point on which a manual can be read in more than one way. */
#pragma once

#include <glib.h>

typedef enum {
    SET_SPEED,
    SET_WRONG_SPEED,
    SET_FLOW_CONTROL,
    SET_ECHO,
    SET_STALE_BYTES,
    SET_LATENCY_MS,
    SET_TAG_MS,
    SET_REPEAT_MS,
    SET_SLOW_COMMAND,
    SET_VERSION,
    SET_COLLISION,

    SET_TAG_CONFIG,
    SET_LOCKED_OUT,
    SET_FROZEN_BITS,
    SET_HITAG1_LOCKS,
    SET_PROTECTION_LOCK,
    SET_S_ANSWERS_HITAG1,

    SET_STATIONS,
    SET_REPLY_STATION,
    SET_HITAG1_ANSWERS_S,
    SET_SELECTED_ANSWERS,
    SET_SELECT_NEEDS_REQUEST,
    SET_BAD_FRAME,
    SET_FRAME_TIMEOUT_MS,
    SET_BEEP_BLOCKS,
    SET_WRITES_PAGE_1,

    SET_WAKE_RUNS,
    SET_LINE_BEFORE_S,
    SET_UNKNOWN_REPLY,
    SET_BARE_LETTER,
    SET_EM4100_READ,
    SET_MIRROR_EM4100,
    SET_LOGIN_OUTLIVES_AUTO,
    SET_DEFAULT_LOGIN,
    SET_WRONG_PASSWORD,
    SET_WRITE_ECHO,
    SET_SWAPPED_TAG,
    SET_SLOW_TYPE,

    SET_WINDOW_MS,
    SET_SKIP_DELAY,
    SET_REPLY_AFTER_DELAY,
    SET_UNKNOWN_COMMAND,
    SET_BANNER,
    SET_EEPROM_ACK,
    SET_EEPROM_CONFIG,
    SET_EMPTY_MARK,
    SET_RELAY_BIT,
    SET_BIT0,
    SET_FAILED_PAGE,
    SET_HITAG_S_ORDER,
    SET_HITAG1_ORDER,
    SET_HITAG2_STRICT,
    SET_SLEEP_CUTS_FIELD,

    SET_LAYOUT,
    SET_HDX,

    SET_ACK,
    SET_WHILE_BUSY,
    SET_EVERY_OTHER_POLL,
    SET_GET_VERSION,
    N_SETTINGS
} SettingId;

typedef struct {
    const char *driver;
    char *text[N_SETTINGS];
    int number[N_SETTINGS];
} Settings;

void settings_init(Settings *settings, const char *driver);
void settings_clear(Settings *settings);
gboolean settings_set(Settings *settings, const char *name, const char *value, GError **error);
/* Appends one value, or with no name NAME=VALUE for every setting of this reader. */
gboolean settings_show(const Settings *settings, const char *name, GString *out, GError **error);

gboolean setting_is(const Settings *settings, SettingId id, const char *choice);
gboolean setting_on(const Settings *settings, SettingId id);
gint64 setting_usec(const Settings *settings, SettingId id);
/* For a setting of the form NAME:MS. The time if it has this name, and otherwise 0. */
gint64 setting_usec_for(const Settings *settings, SettingId id, const char *name);
/* The firmware text with its escapes decoded, or a copy of the reader's own. */
char *settings_version(const Settings *settings, const char *own);

enum {
    N_STATION_NUMBERS = 256
};

/* Fills in the station numbers on the line, and returns how many there are. */
guint settings_stations(const Settings *settings, guint8 stations[N_STATION_NUMBERS]);
