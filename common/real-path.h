/* Follows the links in a device's path. */
#pragma once

/* As realpath(path, NULL), errno included. */
char *rfid_real_path(const char *path);
