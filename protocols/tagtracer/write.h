/* The TagTracer's write command, and what it becomes if a character is damaged. */
#pragma once

#include "protocols/driver.h"

char *tagtracer_encode_write(const RfidRequest *request);
void tagtracer_find_strays(const RfidRequest *request, RfidStrays *strays);
