/* The readers that take no commands. They differ in frame, speed and whether they repeat. */
#include "read-only/frames.h"

typedef struct {
    Reader reader;
    gint64 next_read;
    gboolean owes_removal; /* it has announced a tag, and not yet that the tag has left */
} ReadOnly;

typedef struct {
    void (*encode)(Reader *reader, const Tag *tag, Reply *reply);
    guint types;
    const char *removal; /* what it sends when the tag leaves, if anything */
} Model;

static gboolean is_new(const Tag *tag)
{
    return !tag->announced;
}

static gboolean is_announced(const Tag *tag)
{
    return tag->announced;
}

static Call next_call(const Reader *reader)
{
    const Model *model = reader->class->data;
    gboolean once = setting_usec(reader->settings, SET_REPEAT_MS) == 0;

    return (Call){ANY_STATION, model->types, .test = once ? is_new : NULL};
}

static gboolean has_lost_tag(const Reader *reader)
{
    const Model *model = reader->class->data;
    Call call = {ANY_STATION, model->types, .test = is_announced};

    return ((const ReadOnly *)reader)->owes_removal &&
           !environment_look(reader->environment, &call);
}

static gint64 deadline(const Reader *reader)
{
    Call call = next_call(reader);

    if (has_lost_tag(reader) || environment_look(reader->environment, &call))
        return ((const ReadOnly *)reader)->next_read;
    return NEVER;
}

static void tick(Reader *reader, gint64 now, Reply *reply)
{
    ReadOnly *self = (ReadOnly *)reader;
    const Model *model = reader->class->data;
    Call call = next_call(reader);
    Tag *tag = NULL;

    if (has_lost_tag(reader)) {
        self->owes_removal = FALSE;
        reply_text(reply, model->removal);
    } else if ((tag = environment_call(reader->environment, &call))) {
        tag->announced = TRUE;
        self->owes_removal = model->removal != NULL;
        model->encode(reader, tag, reply);
    }
    self->next_read = now + reader_repeat_time(reader, reply);
}

#define EM4100 TYPE_BIT(TAG_EM4100)
#define FDX_B TYPE_BIT(TAG_FDX_B)
#define READ_ONLY(driver, speed, repeat, ...)                                                      \
    {                                                                                              \
        .name = (driver), .size = sizeof(ReadOnly), .baud = (speed), .repeat_ms = (repeat),        \
        .data = &(const Model){.encode = __VA_ARGS__}, .deadline = deadline, .tick = tick,         \
    }

const ReaderClass rdm6300_class = READ_ONLY("rdm6300", 9600, "65", frame_rdm, EM4100);
const ReaderClass rdm630_class = READ_ONLY("rdm630", 9600, "0", frame_rdm, EM4100);
const ReaderClass id12_class = READ_ONLY("id12", 9600, "0", frame_id12, EM4100);
const ReaderClass parallax_class = READ_ONLY("parallax", 2400, "100", frame_parallax, EM4100);
const ReaderClass gwiot_7941e_class = READ_ONLY("7941e", 9600, "0", frame_7941e, EM4100);
const ReaderClass em18_class = READ_ONLY("em18", 9600, "0", frame_em18, EM4100);
const ReaderClass rf125_class = READ_ONLY("rf125", 9600, "0", frame_rf125, EM4100);
const ReaderClass text_class = READ_ONLY("text", 9600, "0", frame_text, EM4100 | FDX_B);
const ReaderClass ironlogic_class =
    READ_ONLY("ironlogic", 9600, "0", frame_ironlogic, EM4100, "No card\r\n");
const ReaderClass wl134_class = READ_ONLY("wl134", 9600, "0", frame_wl134, FDX_B);
