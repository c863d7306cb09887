/* The settings of one door. */
#include "door-config.h"

const char *const door_mode_names[] = {"pulse", "toggle", "while-present", NULL};

DoorConfig *door_config_new(void)
{
    DoorConfig *door = g_rc_box_new0(DoorConfig);

    door->settings = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    door->open_ms = 3000;
    door->timeout_ms = 10000;
    door->grace_ms = 3000;
    door->debounce_ms = 50;
    door->held_ms = 30000;
    door->forced_alarm = TRUE;
    door->slow_after = 5;
    door->feedback = TRUE;
    return door;
}

DoorConfig *door_config_ref(DoorConfig *door)
{
    return g_rc_box_acquire(door);
}

static void line_address_free(LineAddress *line)
{
    g_free(line->name);
    g_free(line->chip);
    g_free(line);
}

static void clear(gpointer data)
{
    DoorConfig *door = data;

    g_free(door->name);
    g_hash_table_unref(door->settings);
    g_strfreev(door->readers);
    g_clear_pointer(&door->gpio, line_address_free);
    g_free(door->unit);
    g_strfreev(door->command);
    g_strfreev(door->lock_command);
    g_clear_pointer(&door->contact.line, line_address_free);
    g_clear_pointer(&door->exit_button.line, line_address_free);
    g_free(door->unlock_schedule);
}

void door_config_unref(DoorConfig *door)
{
    g_rc_box_release_full(door, clear);
}

static gboolean differs_in(gpointer key, gpointer value, gpointer settings)
{
    return g_strcmp0(value, g_hash_table_lookup(settings, key)) != 0;
}

gboolean door_config_equal(const DoorConfig *door, const DoorConfig *other)
{
    return g_str_equal(door->name, other->name) &&
           g_hash_table_size(door->settings) == g_hash_table_size(other->settings) &&
           !g_hash_table_find(door->settings, differs_in, other->settings);
}

const char *door_config_unit_to_stop(const DoorConfig *door)
{
    return door->mode == MODE_PULSE ? NULL : door->unit;
}

gboolean door_config_has_lock_actions(const DoorConfig *door)
{
    return door->lock_command || door_config_unit_to_stop(door);
}

char *line_address_describe(const LineAddress *line)
{
    return line->name ? g_strconcat("line ", line->name, NULL)
                      : g_strdup_printf("line %u of %s", line->offset, line->chip);
}
