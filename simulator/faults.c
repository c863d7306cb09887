/* Faults on request. Each is off, on, or due for a number of occasions. */
#include "faults.h"

gboolean fault_active(const Faults *faults, FaultId id)
{
    return faults->left[id] != 0;
}

gboolean fault_strikes(Faults *faults, FaultId id)
{
    gboolean active = fault_active(faults, id);

    if (faults->left[id] > 0)
        faults->left[id]--;
    return active;
}

void fault_damage(GByteArray *bytes, int offset)
{
    int length = (int)bytes->len;

    if (offset == DAMAGE_MIDDLE)
        offset = length / 2;
    else if (offset < 0)
        offset += length;

    /* A hex digit stays a hex digit: that is the damage a parser cannot see. */
    guint8 *byte = &bytes->data[CLAMP(offset, 0, length - 1)];
    *byte ^= g_ascii_isxdigit(*byte) && !g_ascii_isxdigit(*byte ^ 1) ? 2 : 1;
}
