/* The table of all readers' drivers. */
#include "protocols/driver-table.h"

extern const RfidDriverClass rfid_driver_rwd_qt, rfid_driver_tagtracer, rfid_driver_lf1s,
    rfid_driver_rdm6300, rfid_driver_rdm630, rfid_driver_id12, rfid_driver_parallax,
    rfid_driver_7941e, rfid_driver_em18, rfid_driver_rf125, rfid_driver_text, rfid_driver_ironlogic,
    rfid_driver_wl134, rfid_driver_pn532;

/* auto asks in this order: "z" with flow control, "z" without, then an LF1S frame. The PN532 comes
 * last, when the readers at 9600 baud have been ruled out. */
const RfidDriverClass *const rfid_driver_table[] = {
    &rfid_driver_rwd_qt,   &rfid_driver_tagtracer, &rfid_driver_lf1s,
    &rfid_driver_rdm6300,  &rfid_driver_rdm630,    &rfid_driver_id12,
    &rfid_driver_parallax, &rfid_driver_7941e,     &rfid_driver_em18,
    &rfid_driver_rf125,    &rfid_driver_text,      &rfid_driver_ironlogic,
    &rfid_driver_wl134,    &rfid_driver_pn532,     NULL,
};
