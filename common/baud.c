/* The baud rates that a read-only reader can be set to. */
#include "common/baud.h"

#include "common/error.h"
#include "common/typed.h"

#define CHOICES "Use 1200, 2400, 4800, 9600, 19200, 38400, 57600 or 115200."

gboolean rfid_baud_check(guint baud, GError **error)
{
    static const guint rates[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};

    for (guint i = 0; i < G_N_ELEMENTS(rates); i++)
        if (baud == rates[i])
            return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "The baud rate cannot be %u. " CHOICES, baud);
}

gboolean rfid_baud_parse(const char *text, guint *baud, GError **error)
{
    if (!rfid_typed_number(text, "baud", 0, G_MAXUINT, baud, NULL))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "The baud rate cannot be \"%s\". " CHOICES,
                         text);
    return rfid_baud_check(*baud, error);
}
