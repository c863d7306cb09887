/* The memory map, as "dump" and "show" print it. */
#pragma once

#include "image/image.h"

void map_print(const Image *image);
