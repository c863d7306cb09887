/* The driver that finds out which reader is on a port, and changes nothing while it does. */
#pragma once

#include "protocols/driver.h"

extern const RfidDriverClass rfid_driver_auto;

gboolean rfid_auto_can_find(const RfidDriverClass *klass);

/*
 * For a driver whose first message is not harmless to every reader: asks for each of the others
 * first, and lets the expected one speak only where none of them answers.
 */
RfidDriver *rfid_auto_new_ruling_out(const RfidDriverClass *expected,
                                     const RfidDriverSettings *settings);
