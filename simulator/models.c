/* The table of reader models. */
#include "reader.h"

static const ReaderClass *const classes[] = {
    &lf1s_class, &tagtracer_class, &rwd_qt_class,      &rdm6300_class, &rdm630_class,
    &id12_class, &parallax_class,  &gwiot_7941e_class, &em18_class,    &rf125_class,
    &text_class, &ironlogic_class, &wl134_class,       &pn532_class,
};

const ReaderClass *reader_class_find(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(classes); i++) {
        if (g_str_equal(classes[i]->name, name))
            return classes[i];
    }
    return NULL;
}

char *reader_class_names(void)
{
    GString *names = g_string_new(NULL);

    for (gsize i = 0; i < G_N_ELEMENTS(classes); i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", classes[i]->name);
    return g_string_free(names, FALSE);
}
