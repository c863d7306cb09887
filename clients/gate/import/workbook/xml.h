/* Parses a workbook's XML part with GLib, with a limit on depth and without names' prefixes. */
#pragma once

#include <glib.h>

typedef struct {
    const char *name;
    const char **attribute_names, **attribute_values;
} Element;

/* `end` and `text` may be NULL. */
typedef struct {
    gboolean (*start)(gpointer data, const Element *element, GError **error);
    gboolean (*end)(gpointer data, const char *name, GError **error);
    void (*text)(gpointer data, const char *text, gsize length);
} XmlHandlers;

/* A NULL part is one that the workbook should have, and lacks. */
gboolean xml_parse(const GString *part, const XmlHandlers *handlers, gpointer data, GError **error);

/* Returns FALSE. */
gboolean xml_fail_damaged(GError **error);

/* The value of the first attribute of that name; empty if there is none. */
const char *xml_attribute(const Element *element, const char *name);

/* `absent` if there is no such attribute. G_MAXUINT if it is not a number, or is too large. */
guint xml_number(const Element *element, const char *name, guint absent);
