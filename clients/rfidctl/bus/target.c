/* Chooses the reader or tag that a verb is about, so that a lone one need not be named. */
#include "bus/target.h"

#include "common/hex.h"
#include "common/number.h"
#include "common/typed.h"
#include "format/present.h"
#include "options.h"

/* A daemon that our call has just started needs this long to identify its readers. */
#define IDENTIFY_TIMEOUT_MS 8000

void target_free(Target *target)
{
    g_clear_pointer(&target->snapshot, snapshot_free);
    g_free(target);
}

static void list_append(GString *list, const char *item)
{
    g_string_append_printf(list, "%s%s", list->len ? ", " : "", item);
}

static gboolean pick_name(const char **name, GError **error)
{
    const char *option = option_value(OPTION_READER);

    if (*name && option && !g_str_equal(*name, option))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Name one reader, not both %s and %s",
                         *name, option);
    if (!*name)
        *name = option;
    return TRUE;
}

GVariant *target_port(const Snapshot *snapshot, const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    GVariant *found = NULL;
    guint count = 0;

    if (!pick_name(&name, error))
        return NULL;
    for (guint i = 0; i < snapshot->ports->len; i++) {
        GVariant *port = snapshot->ports->pdata[i];

        if (!*dict_text(port, "name"))
            continue;
        list_append(names, dict_text(port, "name"));
        if (!name || g_str_equal(name, dict_text(port, "name")) ||
            (strchr(name, '/') && port_is_at(port, name))) {
            found = port;
            count++;
        }
    }
    if (count == 1)
        return found;
    if (names->len == 0)
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "There is no reader yet; plug one in and run \"%s add\"", own_command());
    else if (count == 0)
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED,
                    "There is no reader called %s; the readers are: %s", name, names->str);
    else
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "There are several readers (%s); choose one with --reader", names->str);
    return NULL;
}

gboolean target_check_reader(const Snapshot *snapshot, GError **error)
{
    const char *name = option_value(OPTION_READER);
    GVariant *port = name ? target_port(snapshot, name, error) : NULL;

    if (port && !g_str_equal(name, dict_text(port, "name")))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "--reader takes a name, not a device; that reader's name is %s",
                         dict_text(port, "name"));
    return !name || port;
}

static const Object *named_reader(const Snapshot *snapshot, const char *name, GError **error)
{
    GVariant *port = target_port(snapshot, name, error);
    const Object *reader = port ? snapshot_reader_named(snapshot, dict_text(port, "name")) : NULL;

    if (port && !reader)
        g_set_error(error, RFID_ERROR, RFID_ERROR_READER_LOST,
                    "%s is not plugged in; it is expected at %s", dict_text(port, "name"),
                    dict_text(port, "device"));
    return reader;
}

static gboolean suits(const Object *reader, const char *capability)
{
    return !capability || !*capability || reader_can(reader, capability);
}

static const Object *only_reader(const Snapshot *snapshot, const char *capability, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    const Object *found = NULL;
    guint count = 0;

    if (snapshot->readers->len == 0)
        return named_reader(snapshot, NULL, error);
    for (guint i = 0; i < snapshot->readers->len; i++) {
        const Object *reader = snapshot->readers->pdata[i];

        if (snapshot->readers->len == 1 || suits(reader, capability)) {
            list_append(names, object_text(reader, "Name"));
            found = reader;
            count++;
        }
    }
    if (count == 1)
        return found;
    if (count == 0)
        g_set_error(error, RFID_ERROR, RFID_ERROR_NOT_SUPPORTED,
                    "No connected reader can do that; \"%s info NAME\" shows what a reader can do",
                    own_command());
    else
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "There are several readers (%s); choose one with --reader", names->str);
    return NULL;
}

static gboolean are_identified(const Snapshot *snapshot, gpointer name)
{
    for (guint i = 0; i < snapshot->readers->len; i++) {
        const Object *reader = snapshot->readers->pdata[i];

        if (reader_is(reader, "connecting") &&
            (!name || g_str_equal(name, object_text(reader, "Name"))))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_able(const Target *target, const char *capability, GError **error)
{
    if (suits(target->reader, capability))
        return TRUE;
    if (reader_is(target->reader, "fault") || reader_is(target->reader, "connecting"))
        return rfid_fail(error, RFID_ERROR_READER_LOST, "%s is not ready; \"%s doctor\" shows why",
                         target->name, own_command());
    return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED,
                     "%s (%s) cannot do that; \"%s info %s\" shows what it can do", target->name,
                     object_text(target->reader, "Driver"), own_command(), target->name);
}

Target *target_reader(const char *name, const char *capability, GError **error)
{
    g_autoptr(Target) target = g_new0(Target, 1);

    if (!pick_name(&name, error))
        return NULL;
    target->snapshot =
        capability ? snapshot_await(are_identified, (gpointer)name, IDENTIFY_TIMEOUT_MS, error)
                   : snapshot_take(error);
    if (!target->snapshot)
        return NULL;
    target->reader = name ? named_reader(target->snapshot, name, error)
                          : only_reader(target->snapshot, capability, error);
    if (!target->reader)
        return NULL;
    target->name = object_text(target->reader, "Name");
    return check_able(target, capability, error) ? g_steal_pointer(&target) : NULL;
}

gboolean target_reader_call(const char *name, const char *capability, CallKind kind,
                            const char *method, GVariant *arguments, const char *done,
                            GError **error)
{
    g_autoptr(GVariant) held = arguments ? g_variant_ref_sink(arguments) : NULL;
    g_autoptr(Target) target = target_reader(name, capability, error);

    if (!target || !bus_do(kind, target->reader->path, READER_INTERFACE, method, held, error))
        return FALSE;
    if (done)
        say("%s %s.", target->name, done);
    return TRUE;
}

void target_note_waiting(const Snapshot *snapshot)
{
    const char *wanted = option_value(OPTION_READER);
    const char *id = option_value(OPTION_TAG);

    note_if_no_reader(snapshot);
    if (wanted && snapshot->readers->len > 0 && !snapshot_reader_named(snapshot, wanted))
        note("%s is not plugged in.", wanted);
    for (guint i = 0; i < snapshot->readers->len; i++) {
        const Object *reader = snapshot->readers->pdata[i];
        const char *name = object_text(reader, "Name");

        if (wanted && !g_str_equal(wanted, name))
            continue;
        if (reader_is(reader, "fault"))
            note("%s: %s", name, object_text(reader, "Fault"));
        else if (reader_is(reader, "disabled"))
            note("%s is disabled; \"%s enable %s\" turns it on.", name, own_command(), name);
    }
    note("Waiting for %s%s%s%s...", id ? "tag " : "a tag", id ? id : "", wanted ? " on " : "",
         wanted ? wanted : "");
}

/* A reader that is ready may still be unable to see the tag that the user has presented. */
static void note_why_no_tag(const Object *reader)
{
    const char *name = object_text(reader, "Name");
    g_autofree char *types = object_words(reader, "TagTypes");
    g_autofree char *ignored = reader_ignored_types(reader);

    if (reader_is(reader, "fault"))
        note("%s: %s", name, object_text(reader, "Fault"));
    else if (reader_is(reader, "ready") && *ignored)
        note("%s is set to %s %s, so it does not see %s. \"%s types TYPE -r %s\" changes that.",
             name, object_has(reader, RWD_QT_INTERFACE) ? "the tag family" : "look for", types,
             ignored, own_command(), name);
}

gboolean target_fail_timeout(GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(NULL);
    const char *wanted = option_value(OPTION_READER);

    for (guint i = 0; snapshot && i < snapshot->readers->len; i++)
        if (!wanted || g_str_equal(wanted, object_text(snapshot->readers->pdata[i], "Name")))
            note_why_no_tag(snapshot->readers->pdata[i]);
    return rfid_fail(error, RFID_ERROR_TIMEOUT, "No tag was presented within %g s",
                     option_timeout_ms() / 1000.0);
}

typedef struct {
    gboolean with_memory;
    char *id;              /* --tag as hex, where it can be that */
    RfidReadings readings; /* --tag as a printed number */
    gboolean noted;
    GPtrArray *found; /* in the latest snapshot */
} Search;

static gboolean has_wanted_id(const Search *search, const char *id)
{
    for (guint i = 0; i < search->readings.count; i++)
        if (rfid_reading_matches(&search->readings.each[i], id))
            return TRUE;
    return !option_given(OPTION_TAG) || g_strcmp0(search->id, id) == 0;
}

static gboolean has_tags(const Snapshot *snapshot, gpointer data)
{
    Search *search = data;
    const char *reader = option_value(OPTION_READER);

    g_ptr_array_set_size(search->found, 0);
    for (guint i = 0; i < snapshot->tags->len; i++) {
        const Object *tag = snapshot->tags->pdata[i];

        if ((!reader || g_str_equal(reader, snapshot_reader_of(snapshot, tag))) &&
            has_wanted_id(search, object_text(tag, "Id")))
            g_ptr_array_add(search->found, (gpointer)tag);
    }
    if (search->found->len > 0 || !target_check_reader(snapshot, NULL))
        return TRUE;
    if (!search->noted)
        target_note_waiting(snapshot);
    search->noted = TRUE;
    return FALSE;
}

/* Tags without memory are no rivals where memory is wanted. */
static const Object *only_tag(const Snapshot *snapshot, const Search *search, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    const Object *found = search->found->pdata[0];
    guint count = 0;

    for (guint i = 0; i < search->found->len; i++) {
        const Object *tag = search->found->pdata[i];

        if (!search->with_memory || object_has(tag, MEMORY_INTERFACE)) {
            list_append(names, object_text(tag, "Id"));
            g_string_append_printf(names, " on %s", snapshot_reader_of(snapshot, tag));
            found = tag;
            count++;
        }
    }
    if (count == 1)
        return found;
    if (count == 0)
        g_set_error(error, RFID_ERROR, RFID_ERROR_NOT_SUPPORTED,
                    "%s %s is only a fixed ID, with no memory to read or write; \"%s wait\" shows "
                    "the ID",
                    object_text(found, "Type"), object_text(found, "Id"), own_command());
    else
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "There are several tags (%s); choose one with --tag or --reader", names->str);
    return NULL;
}

Target *target_tag(gboolean with_memory, GError **error)
{
    const char *typed = option_value(OPTION_TAG);
    g_autoptr(GByteArray) bytes = typed ? rfid_typed_hex(typed, NULL) : NULL;
    g_autofree char *id = bytes ? rfid_hex_format(bytes->data, bytes->len) : NULL;
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    Search search = {with_memory, id, .found = found};
    g_autoptr(Target) target = g_new0(Target, 1);

    if (typed && !rfid_number_parse(typed, NULL, &search.readings, id ? NULL : error) && !id)
        return NULL;
    target->snapshot = snapshot_await(has_tags, &search, option_timeout_ms(), error);
    if (!target->snapshot || !target_check_reader(target->snapshot, error))
        return NULL;
    if (found->len == 0) {
        target_fail_timeout(error);
        return NULL;
    }
    target->tag = only_tag(target->snapshot, &search, error);
    if (!target->tag)
        return NULL;
    target->reader = snapshot_reader_at(target->snapshot, object_text(target->tag, "Reader"));
    target->name = snapshot_reader_of(target->snapshot, target->tag);
    return g_steal_pointer(&target);
}
