/* The names of the topics. */
#include "mqtt/topics.h"

#include <gio/gio.h>

char *topic_of_node(const MqttConfig *config, const char *leaf)
{
    return g_strjoin("/", "rfidd", config->node, leaf, NULL);
}

char *topic_of_source(const Source *source, const char *leaf)
{
    return g_strjoin("/", "rfidd", source->config->node, source->kind, source->name, leaf, NULL);
}

/*
 * Discovery allows only letters, digits, "_" and "-". Names are escaped as in a D-Bus path, which
 * keeps different names different and leaves "-" free to join them.
 */
static char *node_identifier(const MqttConfig *config)
{
    g_autofree char *node = g_dbus_escape_object_path(config->node);

    return g_strconcat("rfidd-", node, NULL);
}

static char *part_identifier(const Source *source, const char *part)
{
    g_autofree char *name = g_dbus_escape_object_path(source->name);

    return g_strjoin("-", source->kind, name, part, NULL);
}

char *source_identifier(const Source *source, const char *part)
{
    g_autofree char *node = node_identifier(source->config);
    g_autofree char *rest = part_identifier(source, part);

    return g_strjoin("-", node, rest, NULL);
}

static char *join_discovery(const MqttConfig *config, const char *component, const char *object)
{
    g_autofree char *node = node_identifier(config);

    return g_strjoin("/", config->discovery_prefix, component, node, object, "config", NULL);
}

char *topic_of_discovery(const Source *source, const char *component, const char *part)
{
    g_autofree char *object = part_identifier(source, part);

    return join_discovery(source->config, component, object);
}

char *topic_pattern_of_discovery(const MqttConfig *config)
{
    return join_discovery(config, "+", "+");
}
