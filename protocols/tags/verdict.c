/* Sentences about pages, for descriptions and for verdicts on writes. */
#include "protocols/tags/verdict.h"

void rfid_describe_pages(GPtrArray *sentences, const char *label, RfidPages pages)
{
    g_autofree char *list = rfid_pages_format(pages);

    if (rfid_pages_any(pages))
        g_ptr_array_add(sentences, g_strdup_printf("%s: %s.", label, list));
}

void rfid_verdict_say(RfidVerdict *verdict, const char *format, ...)
{
    va_list args;

    if (verdict->summary->len)
        g_string_append_c(verdict->summary, ' ');
    va_start(args, format);
    g_string_append_vprintf(verdict->summary, format, args);
    va_end(args);
}

void rfid_verdict_say_pages(RfidVerdict *verdict, const char *verb, RfidPages pages)
{
    g_autofree char *list = rfid_pages_format(pages);

    if (rfid_pages_any(pages))
        rfid_verdict_say(verdict, "It %s %s.", verb, list);
}
