/* NDEF records (aa{sv}) in words and in JSON. */
#pragma once

#include <json-glib/json-glib.h>

/* One line for each record. */
void records_print(GVariant *records);
JsonArray *records_json(GVariant *records);
