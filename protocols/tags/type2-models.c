/* The chips of NFC Forum Type 2 tags (NTAG and Ultralight): their commands, sizes and versions. */
#include "protocols/tags/type2-models.h"

enum {
    VENDOR_NXP = 0x04,
    PRODUCT_ULTRALIGHT = 0x03,
    PRODUCT_NTAG = 0x04,
    CASCADE_TAG = 0x88,
};

const RfidType2Model rfid_type2_models[RFID_TYPE2_MODEL_COUNT] = {
    [RFID_TYPE2_UNIDENTIFIED] = {"Type 2 tag", 16, 16, 0, 0, 0, 0},
    [RFID_TYPE2_ULTRALIGHT] = {"MIFARE Ultralight", 16, 16, 0, 0, 0, 0},
    [RFID_TYPE2_UNIDENTIFIED_LARGE] = {"Type 2 tag", 42, 40, 0, 0, 0, 0},
    [RFID_TYPE2_ULTRALIGHT_EV1_20] = {"MIFARE Ultralight EV1", 20, 16, 0, 16, PRODUCT_ULTRALIGHT,
                                      0x0B},
    [RFID_TYPE2_ULTRALIGHT_EV1_41] = {"MIFARE Ultralight EV1", 41, 36, 2, 37, PRODUCT_ULTRALIGHT,
                                      0x0E},
    [RFID_TYPE2_NTAG210] = {"NTAG210", 20, 16, 0, 16, PRODUCT_NTAG, 0x0B},
    [RFID_TYPE2_NTAG212] = {"NTAG212", 41, 36, 2, 37, PRODUCT_NTAG, 0x0E},
    [RFID_TYPE2_NTAG213] = {"NTAG213", 45, 40, 2, 41, PRODUCT_NTAG, 0x0F},
    [RFID_TYPE2_NTAG215] = {"NTAG215", 135, 130, 16, 131, PRODUCT_NTAG, 0x11},
    [RFID_TYPE2_NTAG216] = {"NTAG216", 231, 226, 16, 227, PRODUCT_NTAG, 0x13},
};

const RfidType2Model *rfid_type2_model(const RfidTag *tag)
{
    return &rfid_type2_models[tag->model];
}

/* The subtype is only the antenna's capacitance. An NTAG I2C has the size of an NTAG216, but
 * is 2.x. */
RfidType2ModelId rfid_type2_model_of_version(const guint8 version[RFID_TYPE2_VERSION_SIZE])
{
    for (RfidType2ModelId id = 0; id < RFID_TYPE2_MODEL_COUNT; id++) {
        const RfidType2Model *model = &rfid_type2_models[id];
        const guint8 own[] = {0, VENDOR_NXP, model->product, version[3], 1, 0, model->size, 3};

        if (model->config && memcmp(own, version, sizeof own) == 0)
            return id;
    }
    return RFID_TYPE2_UNIDENTIFIED;
}

void rfid_type2_set_model(RfidTag *tag, RfidType2ModelId model)
{
    tag->model = model;
    tag->page_count = rfid_type2_models[model].page_count;
}

gboolean rfid_type2_is_page_0(const RfidTag *tag, const guint8 *data)
{
    const guint8 *id = tag->id;

    return memcmp(data, id, 3) == 0 && data[3] == (CASCADE_TAG ^ id[0] ^ id[1] ^ id[2]);
}
