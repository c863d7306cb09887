/*
 * A reader model that plays the reader's side of a recording.
 *
 * The reader's bytes are sent with their recorded gaps. At a command that the reader answers, the
 * replay waits until the host has sent that command. A host does not repeat itself exactly, so a
 * command out of turn gets the answer that it had nearest to this place in the recording.
 */
#include "replay/replay.h"

#include "text.h"

#define MS G_TIME_SPAN_MILLISECOND
/* A host sets the port up and flushes it after the open. */
#define LEAD_IN (500 * MS)
/* Bytes later than this after a command are not its answer, nor are those after such a gap. */
#define LONGEST_DELAY (1000 * MS)
#define LONGEST_GAP (40 * MS)
#define MOST_PLACES_BACK 3
/* After this time without a command, the host is taken to be one that only listens. */
#define HOST_SILENCE (5000 * MS)

/* One distinct command of the recording. */
typedef struct {
    GArray *places; /* its indexes among the transfers */
    guint answers;
    guint asked_at; /* 1 + the position at which the host last sent it out of turn */
} Question;

struct Replay {
    ReaderClass class; /* first, so that a reader's class leads back to the replay */
    Recording *recording;
    GHashTable *questions; /* Question by GBytes */

    guint position; /* of the next transfer */
    gint64 origin;  /* the recording's time 0 on our clock; NEVER before the first open */
    gint64 line_free_at;
    gint64 host_heard_at;
    gboolean has_ended;
    GByteArray *heard;
};

static Replay *replay_of(const Reader *reader)
{
    return (Replay *)reader->class;
}

/* NULL past the end. */
static const Transfer *transfer_at(const Replay *replay, guint index)
{
    const GArray *transfers = replay->recording->transfers;

    return index < transfers->len ? &g_array_index(transfers, Transfer, index) : NULL;
}

static gint64 duration_of(const Replay *replay, const Transfer *transfer)
{
    return line_time(replay->class.baud, g_bytes_get_size(transfer->bytes));
}

static void append(Reply *reply, const Transfer *transfer)
{
    g_byte_array_append(reply->bytes, g_bytes_get_data(transfer->bytes, NULL),
                        g_bytes_get_size(transfer->bytes));
}

static gboolean is_reader_within(const Replay *replay, guint index, gint64 gap)
{
    const Transfer *next = transfer_at(replay, index + 1);

    return next && !next->from_host &&
           next->time - duration_of(replay, next) - transfer_at(replay, index)->time <= gap;
}

/* The question at the position, if the replay has come to one. */
static Question *awaited(const Replay *replay)
{
    const Transfer *next = transfer_at(replay, replay->position);

    return next && next->from_host ? g_hash_table_lookup(replay->questions, next->bytes) : NULL;
}

/* The recording holds the bytes as the host received them, whatever its baud rate was. */
static void manufacture(Reader *reader)
{
    settings_set(&reader->environment->settings, "wrong-speed", "works", NULL);
}

static void host_opened(Reader *reader, gint64 now)
{
    Replay *replay = replay_of(reader);

    if (replay->origin != NEVER)
        return;
    replay->origin = now + LEAD_IN;
    replay->host_heard_at = now;
}

static gint64 deadline(const Reader *reader)
{
    const Replay *replay = replay_of(reader);
    const Transfer *next = transfer_at(replay, replay->position);

    if (replay->origin == NEVER || replay->has_ended)
        return NEVER;
    if (!next)
        return replay->line_free_at;

    gint64 due = MAX(replay->origin + next->time - duration_of(replay, next), replay->line_free_at);
    if (!awaited(replay))
        return due;
    return replay->recording->has_firmware ? NEVER : MAX(due, replay->host_heard_at + HOST_SILENCE);
}

static void tick(Reader *reader, gint64 now, Reply *reply)
{
    Replay *replay = replay_of(reader);
    const Transfer *next = transfer_at(replay, replay->position);

    if (!next) {
        replay->has_ended = TRUE;
        reply->event = "end";
        return;
    }
    if (awaited(replay))
        replay->origin = now - next->time;
    replay->position++;
    if (!next->from_host) {
        append(reply, next);
        replay->line_free_at = now + duration_of(replay, next);
    }
}

static gboolean is_start_of(gpointer command, gpointer question, gpointer data)
{
    const GByteArray *heard = data;

    return heard->len <= g_bytes_get_size(command) &&
           memcmp(heard->data, g_bytes_get_data(command, NULL), heard->len) == 0;
}

static gboolean receive(Reader *reader, guint8 byte, gint64 now, Command *command)
{
    Replay *replay = replay_of(reader);
    GByteArray *heard = g_byte_array_append(replay->heard, &byte, 1);

    replay->host_heard_at = now;
    while (heard->len > 0 && !g_hash_table_find(replay->questions, is_start_of, heard))
        g_byte_array_remove_index(heard, 0);

    g_autoptr(GBytes) bytes = g_bytes_new(heard->data, heard->len);
    if (!g_hash_table_contains(replay->questions, bytes))
        return FALSE;
    *command = (Command){.name = "recorded", .kind = "other", .length = heard->len};
    memcpy(command->bytes, heard->data, heard->len);
    g_byte_array_set_size(heard, 0);
    return TRUE;
}

/* How many of the question's places lie before the position. */
static guint count_passed(const Question *question, guint position)
{
    guint low = 0;

    for (guint high = question->places->len; low < high;) {
        guint middle = (low + high) / 2;

        if (g_array_index(question->places, guint, middle) < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A busy host may have recorded an answer in parts with long gaps, or have missed it. */
static gboolean has_whole_answer(const Replay *replay, guint place)
{
    if (!is_reader_within(replay, place++, LONGEST_DELAY))
        return FALSE;
    while (is_reader_within(replay, place, LONGEST_GAP))
        place++;
    return !is_reader_within(replay, place, LONGEST_DELAY);
}

static guint choose_place(const Replay *replay, const guint *places, guint nearest)
{
    for (guint back = 0; back <= MIN(nearest, MOST_PLACES_BACK); back++)
        if (has_whole_answer(replay, places[nearest - back]))
            return places[nearest - back];
    return places[nearest];
}

static void answer_from(const Replay *replay, guint place, Reply *reply)
{
    const Transfer *asked = transfer_at(replay, place);
    const Transfer *first = transfer_at(replay, place + 1);

    if (!is_reader_within(replay, place, LONGEST_DELAY))
        return;
    reply->delay =
        MAX(0, first->time - duration_of(replay, first) - asked->time - duration_of(replay, asked));
    do
        append(reply, transfer_at(replay, ++place));
    while (reply->bytes->len < MAX_COMMAND_BYTES && is_reader_within(replay, place, LONGEST_GAP));
}

static void execute(Reader *reader, const Command *command, gint64 now, Reply *reply)
{
    Replay *replay = replay_of(reader);
    g_autoptr(GBytes) bytes = g_bytes_new(command->bytes, command->length);
    Question *question = g_hash_table_lookup(replay->questions, bytes);
    const guint *places = (const guint *)question->places->data;
    guint passed = count_passed(question, replay->position);

    /* The host has gone round its polls without sending the awaited command, so skip that. */
    if (awaited(replay) && question->asked_at == replay->position + 1 &&
        passed < question->places->len)
        replay->position = places[passed];
    if (awaited(replay) == question) {
        const Transfer *asked = transfer_at(replay, replay->position++);

        replay->origin = now - duration_of(replay, asked) - asked->time;
        return;
    }
    if (awaited(replay))
        question->asked_at = replay->position + 1;
    answer_from(replay, choose_place(replay, places, passed > 0 ? passed - 1 : 0), reply);
}

static void describe(const Reader *reader, GString *json)
{
    json_add_bool(json, "ended", replay_of(reader)->has_ended);
}

static void question_free(gpointer data)
{
    Question *question = data;

    g_array_unref(question->places);
    g_free(question);
}

/* The frames of a reader that takes no commands follow a command now and then by chance. */
static gboolean is_seldom_answered(gpointer command, gpointer data, gpointer unused)
{
    const Question *question = data;

    return 2 * question->answers <= question->places->len;
}

static void collect_questions(Replay *replay)
{
    for (guint i = 0; transfer_at(replay, i); i++) {
        const Transfer *transfer = transfer_at(replay, i);

        if (!transfer->from_host || g_bytes_get_size(transfer->bytes) > MAX_COMMAND_BYTES)
            continue;

        Question *question = g_hash_table_lookup(replay->questions, transfer->bytes);
        if (!question) {
            question = g_new0(Question, 1);
            question->places = g_array_new(FALSE, FALSE, sizeof(guint));
            g_hash_table_insert(replay->questions, transfer->bytes, question);
        }
        g_array_append_val(question->places, i);
        question->answers += is_reader_within(replay, i, LONGEST_DELAY);
    }
    if (!replay->recording->has_firmware)
        g_hash_table_foreach_remove(replay->questions, is_seldom_answered, NULL);
}

Replay *replay_new(Recording *recording)
{
    Replay *replay = g_new0(Replay, 1);
    GArray *transfers = recording->transfers;

    replay->class = (ReaderClass){.name = "replay",
                                  .size = sizeof(Reader),
                                  .baud = recording->baud,
                                  .manufacture = manufacture,
                                  .host_opened = host_opened,
                                  .receive = receive,
                                  .execute = execute,
                                  .deadline = deadline,
                                  .tick = tick,
                                  .describe = describe};
    replay->recording = recording;
    replay->questions = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, NULL, question_free);
    replay->origin = NEVER;
    replay->heard = g_byte_array_new();
    /* The recording may have stopped between its last command and the answer. */
    if (transfers->len > 0 && transfer_at(replay, transfers->len - 1)->from_host)
        g_array_set_size(transfers, transfers->len - 1);
    collect_questions(replay);
    return replay;
}

const ReaderClass *replay_class(const Replay *replay)
{
    return &replay->class;
}

void replay_free(Replay *replay)
{
    g_byte_array_unref(replay->heard);
    g_hash_table_unref(replay->questions);
    recording_free(replay->recording);
    g_free(replay);
}
