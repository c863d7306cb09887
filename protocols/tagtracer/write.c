/* The TagTracer's write command, and what it becomes if a character is damaged. */
#include "protocols/tagtracer/write.h"

#include "common/hex.h"
#include "protocols/tagtracer/link.h"

char *tagtracer_encode_write(const RfidRequest *request)
{
    g_autofree char *digits = rfid_hex_format(request->data, RFID_PAGE_SIZE);

    return g_strdup_printf(TAGTRACER_WRITE "%02X%s", request->first, digits);
}

/* Digits that are left over cannot begin another write. */
static void interpret(const guint8 *bytes, gsize len, gconstpointer unused, RfidStrays *strays)
{
    guint8 arguments[1 + RFID_PAGE_SIZE];

    if (len > 2 * sizeof arguments && g_ascii_toupper((char)bytes[0]) == TAGTRACER_WRITE[0] &&
        rfid_hex_decode((const char *)bytes + 1, arguments, sizeof arguments))
        rfid_strays_add(strays, arguments[0], arguments + 1);
}

void tagtracer_find_strays(const RfidRequest *request, RfidStrays *strays)
{
    g_autofree char *command = tagtracer_encode_write(request);

    rfid_strays_find(strays, (const guint8 *)command, strlen(command), interpret, NULL);
}
