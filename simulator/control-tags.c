/* The verbs that move tags, and that look into a tag's memory or the reader's EEPROM. */
#include "control-verbs.h"
#include "pn532/type2.h"
#include "text.h"

enum {
    OPTION_PAGES = 1 << 0,
    OPTION_STATION = 1 << 1,
    OPTION_ADD = 1 << 2,
};

typedef struct {
    int pages;   /* 0 when not given */
    int station; /* ANY_STATION when not given */
    gboolean add;
} Options;

/* Returns the words that are not options, borrowed from "words". */
static char **take_options(char **words, guint allowed, Options *options, GError **error)
{
    g_autofree char **rest = g_new0(char *, g_strv_length(words) + 1);
    guint count = 0;

    *options = (Options){.station = ANY_STATION};
    for (; *words; words++) {
        const char *equals = strchr(*words, '=');
        gboolean ok = TRUE;

        if (allowed & OPTION_ADD && g_str_equal(*words, "add"))
            options->add = TRUE;
        else if (!equals)
            rest[count++] = *words;
        else if (allowed & OPTION_PAGES && g_str_has_prefix(*words, "pages="))
            ok = parse_number(equals + 1, "pages", 1, MAX_PAGES, &options->pages, error);
        else if (allowed & OPTION_STATION && g_str_has_prefix(*words, "station="))
            ok = parse_number(equals + 1, "station", 0, N_STATION_NUMBERS - 1, &options->station,
                              error);
        else
            ok = fail(error, "\"%s\" is not an option here; \"help COMMAND\" lists them", *words);
        if (!ok)
            return NULL;
    }
    return g_steal_pointer(&rest);
}

static gboolean expect_words(char **words, guint min, guint max, GError **error)
{
    guint count = g_strv_length(words);

    return (count >= min && count <= max) ||
           fail(error, "too %s arguments; \"help COMMAND\" shows the form",
                count < min ? "few" : "many");
}

/* The tag that TYPE and ID name. At its first mention it is made, and lies away from the reader. */
static Tag *named_tag(Environment *environment, char **words, const Options *options,
                      GError **error)
{
    g_autofree Tag *fresh = tag_new(words[0], words[1], options->pages, error);

    if (!fresh)
        return NULL;

    Tag *known = environment_find(environment, fresh);
    if (!known) {
        g_ptr_array_add(environment->tags, fresh);
        return g_steal_pointer(&fresh);
    }
    if (options->pages > 0 && known->pages != fresh->pages) {
        fail(error, "that tag exists with %u pages; use another ID", known->pages);
        return NULL;
    }
    return known;
}

static gboolean choose_station(const Environment *environment, int *station, GError **error)
{
    guint8 stations[N_STATION_NUMBERS] = {0};
    guint count = settings_stations(&environment->settings, stations);

    if (*station == ANY_STATION)
        *station = stations[0];
    return memchr(stations, *station, count) ||
           fail(error, "there is no station %d; on an lf1s, run \"set stations\" first", *station);
}

gboolean verb_place(Control *control, char **words, GString *value, GError **error)
{
    Environment *environment = &control->sim->environment;
    Options options;
    g_autofree char **rest =
        take_options(words, OPTION_PAGES | OPTION_STATION | OPTION_ADD, &options, error);

    if (!rest || !expect_words(rest, 2, 2, error) ||
        !choose_station(environment, &options.station, error))
        return FALSE;

    Tag *tag = named_tag(environment, rest, &options, error);
    if (!tag)
        return FALSE;
    if (!options.add)
        environment_empty_field(environment, options.station);
    environment_place(environment, tag, options.station);
    return TRUE;
}

gboolean verb_remove(Control *control, char **words, GString *value, GError **error)
{
    Environment *environment = &control->sim->environment;
    Options options;
    g_autofree char **rest = take_options(words, OPTION_STATION, &options, error);

    if (!rest)
        return FALSE;
    if (!rest[0]) {
        environment_empty_field(environment, options.station);
        return TRUE;
    }
    if (!expect_words(rest, 2, 2, error))
        return FALSE;

    g_autofree Tag *like = tag_new(rest[0], rest[1], 0, error);
    if (!like)
        return FALSE;

    Tag *tag = environment_find(environment, like);
    if (!tag)
        return fail(error, "that tag was never placed; \"stats\" lists the tags");
    environment_place(environment, tag, TAG_AWAY);
    return TRUE;
}

static Tag *tag_with_memory(Control *control, char **words, const Options *options, GError **error)
{
    Tag *tag = named_tag(&control->sim->environment, words, options, error);

    if (tag && tag->pages == 0) {
        fail(error, "an %s holds only its ID; place another tag to change it", words[0]);
        return NULL;
    }
    return tag;
}

/* Reads "[FIRST [COUNT]]": with neither it is everything, and with FIRST alone it is one. */
static gboolean parse_range(char **words, const char *what, int size, int *first, int *count,
                            GError **error)
{
    *first = 0;
    *count = words[0] ? 1 : size;
    if (!words[0])
        return TRUE;
    return parse_number(words[0], what, 0, size - 1, first, error) &&
           (!words[1] || parse_number(words[1], "the count", 1, size - *first, count, error));
}

gboolean verb_peek(Control *control, char **words, GString *value, GError **error)
{
    Options options;
    g_autofree char **rest = take_options(words, OPTION_PAGES, &options, error);
    int first = 0;
    int count = 0;

    if (!rest || !expect_words(rest, 2, 4, error))
        return FALSE;

    const Tag *tag = tag_with_memory(control, rest, &options, error);
    if (!tag || !parse_range(rest + 2, "the page", (int)tag->pages, &first, &count, error))
        return FALSE;
    for (int page = first; page < first + count; page++)
        append_hex(value, tag->memory[page], PAGE_BYTES);
    return TRUE;
}

gboolean verb_poke(Control *control, char **words, GString *value, GError **error)
{
    Options options;
    g_autofree char **rest = take_options(words, OPTION_PAGES, &options, error);
    int first = 0;

    if (!rest || !expect_words(rest, 4, G_MAXUINT, error))
        return FALSE;

    Tag *tag = tag_with_memory(control, rest, &options, error);
    if (!tag || !parse_number(rest[2], "the page", 0, (int)tag->pages - 1, &first, error))
        return FALSE;

    g_autoptr(GByteArray) data = control_parse_bytes(rest + 3, error);
    if (!data)
        return FALSE;
    if (data->len % PAGE_BYTES != 0 || first + data->len / PAGE_BYTES > tag->pages)
        return fail(error, "%u bytes do not fit; give whole pages of 4 bytes, up to page %u",
                    data->len, tag->pages - 1);

    Tag changed = *tag;
    memcpy((guint8 *)changed.memory + (gsize)first * PAGE_BYTES, data->data, data->len);
    for (guint i = 0; i < (tag->type == TAG_NTAG ? TYPE2_ID_PAGES : 1); i++) {
        guint page = tag_id_page(tag) + i;

        if (memcmp(changed.memory[page], tag->memory[page], PAGE_BYTES) != 0)
            return fail(error, "page %u is the ID; place another tag to change it", page);
    }
    *tag = changed;
    if (first < BLOCK_PAGES)
        tag_latch(tag);
    return TRUE;
}

static gboolean require_eeprom(const Reader *reader, GError **error)
{
    return reader->class->eeprom ||
           fail(error, "%s has no EEPROM; only rwd-qt does", reader->class->name);
}

gboolean verb_eeprom(Control *control, char **words, GString *value, GError **error)
{
    const Reader *reader = control->sim->reader;
    int first = 0;
    int count = 0;

    if (!require_eeprom(reader, error) ||
        !parse_range(words, "the address", EEPROM_BYTES, &first, &count, error))
        return FALSE;
    append_hex(value, reader->class->eeprom(reader) + first, count);
    return TRUE;
}

gboolean verb_preset(Control *control, char **words, GString *value, GError **error)
{
    Reader *reader = control->sim->reader;
    int first = 0;

    if (!require_eeprom(reader, error) ||
        !parse_number(words[0], "the address", 0, EEPROM_BYTES - 1, &first, error))
        return FALSE;

    g_autoptr(GByteArray) data = control_parse_bytes(words + 1, error);
    if (!data)
        return FALSE;
    if (first + data->len > EEPROM_BYTES)
        return fail(error, "%u bytes do not fit; the last address is %d", data->len,
                    EEPROM_BYTES - 1);
    for (guint i = 0; i < data->len; i++)
        reader->class->preset_eeprom(reader, first + i, data->data[i]);
    return TRUE;
}
