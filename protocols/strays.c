/* What a write command can do if one of its bytes is damaged on a line without a checksum. */
#include "protocols/strays.h"

void rfid_strays_find(RfidStrays *strays, const guint8 *command, gsize len,
                      RfidInterpreter interpret, gconstpointer data)
{
    g_autofree guint8 *damaged = g_malloc(len + 1);

    rfid_strays_clear(strays);
    strays->writes = g_array_new(FALSE, FALSE, sizeof(RfidStrayWrite));
    for (gsize at = 0; at < len; at++) {
        memcpy(damaged, command, len);
        for (guint bit = 0; bit < 8; bit++) {
            damaged[at] = command[at] ^ 1 << bit;
            interpret(damaged, len, data, strays);
        }
        memcpy(damaged + at, command + at + 1, len - at - 1);
        interpret(damaged, len - 1, data, strays);
        damaged[at] = command[at];
        memcpy(damaged + at + 1, command + at, len - at);
        interpret(damaged, len + 1, data, strays);
    }
}

void rfid_strays_clear(RfidStrays *strays)
{
    if (strays->writes)
        g_array_unref(strays->writes);
    *strays = (RfidStrays){0};
}

void rfid_strays_add(RfidStrays *strays, guint page, const guint8 *data)
{
    RfidStrayWrite write = {.page = page};

    if (rfid_strays_contain(strays, page, data))
        return;
    memcpy(write.data, data, RFID_PAGE_SIZE);
    g_array_append_val(strays->writes, write);
    strays->pages |= RFID_PAGE(page);
}

const guint8 *rfid_strays_value(const RfidStrays *strays, guint page, guint nth)
{
    for (guint i = 0; strays->writes && i < strays->writes->len; i++) {
        const RfidStrayWrite *write = &g_array_index(strays->writes, RfidStrayWrite, i);

        if (write->page == page && nth-- == 0)
            return write->data;
    }
    return NULL;
}

gboolean rfid_strays_contain(const RfidStrays *strays, guint page, const guint8 *data)
{
    for (guint i = 0; strays->writes && i < strays->writes->len; i++) {
        const RfidStrayWrite *write = &g_array_index(strays->writes, RfidStrayWrite, i);

        if (write->page == page && memcmp(write->data, data, RFID_PAGE_SIZE) == 0)
            return TRUE;
    }
    return FALSE;
}
