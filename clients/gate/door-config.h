/* The settings of one door. */
#pragma once

#include <glib.h>

typedef enum {
    MODE_PULSE,
    MODE_TOGGLE,
    MODE_WHILE_PRESENT,
} DoorMode;

/* The words for Mode=, in that order, and then NULL. */
extern const char *const door_mode_names[];

/* A GPIO line: its name, or else a chip and an offset. */
typedef struct {
    char *name;
    char *chip; /* a path, which starts with "/", or a label */
    guint offset;
} LineAddress;

typedef enum {
    BIAS_PULL_UP,
    BIAS_PULL_DOWN,
    BIAS_NONE,
} Bias;

/* An input is active while its switch is operated: the button is pressed, or the door is closed. */
typedef struct {
    LineAddress *line; /* NULL if the door has no such input */
    gboolean active_high;
    Bias bias;
} InputConfig;

/* A pointer is NULL if its key is not set. */
typedef struct {
    char *name;
    GHashTable *settings; /* the keys that the file sets, with their values as text */
    GStrv readers;
    DoorMode mode;

    LineAddress *gpio;
    gboolean active_low;
    char *unit;
    GStrv command, lock_command;
    guint open_ms, timeout_ms;

    guint session_ms; /* 0 for no limit */
    guint grace_ms;
    gboolean take_over;

    InputConfig contact, exit_button;
    guint debounce_ms;
    guint held_ms; /* 0 for no alarm */
    gboolean forced_alarm;
    char *unlock_schedule;

    guint slow_after;
    gboolean feedback;
} DoorConfig;

/* A door with the default values and no name. It is counted, as actions can outlast a reload. */
DoorConfig *door_config_new(void);
DoorConfig *door_config_ref(DoorConfig *door);
void door_config_unref(DoorConfig *door);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DoorConfig, door_config_unref)

/* Whether both have the same name and set the same keys to the same text. */
gboolean door_config_equal(const DoorConfig *door, const DoorConfig *other);

/* The unit that is stopped when the door locks. A pulse only starts its unit, so this is NULL. */
const char *door_config_unit_to_stop(const DoorConfig *door);

/* Whether locking the door takes a program or a unit's stop. */
gboolean door_config_has_lock_actions(const DoorConfig *door);

/* Such as "line 17 of /dev/gpiochip0" or "line GPIO17". */
char *line_address_describe(const LineAddress *line);
