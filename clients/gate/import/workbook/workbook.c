/* Reads the sheets of an .xlsx or .ods file. */
#include "import/workbook/workbook.h"

#include "common/error.h"
#include "import/workbook/ods.h"
#include "import/workbook/xlsx.h"
#include "import/workbook/zip.h"

#include <string.h>

#define ZIP_MARK "PK\3\4"
#define XLS_MARK "\xD0\xCF\x11\xE0" /* also that of an .xlsx with a password */

static gboolean has_mark(GBytes *contents, const char *mark)
{
    gsize size = 0;
    const char *data = g_bytes_get_data(contents, &size);

    return size >= strlen(mark) && memcmp(data, mark, strlen(mark)) == 0;
}

gboolean workbook_is(GBytes *contents)
{
    return has_mark(contents, ZIP_MARK) || has_mark(contents, XLS_MARK);
}

static gboolean read_grid(GBytes *contents, guint mebibytes, Grid *grid, GError **error)
{
    if (has_mark(contents, XLS_MARK))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "This is an old .xls workbook, or one with a password; save it as CSV, or "
                         "as .xlsx or .ods with no password");

    g_autoptr(GHashTable) parts = zip_unpack(contents, mebibytes, error);

    if (!parts)
        return FALSE;
    if (xlsx_is(parts))
        return xlsx_read(parts, grid, error);
    if (ods_is(parts))
        return ods_read(parts, grid, error);
    return rfid_fail(error, RFID_ERROR_FAILED,
                     "This archive is not a supported workbook; save the list as CSV, or as .xlsx "
                     "or .ods with no password");
}

GPtrArray *workbook_read(GBytes *contents, guint mebibytes, GError **error)
{
    g_autoptr(Grid) grid = grid_new(mebibytes);

    return read_grid(contents, mebibytes, grid, error) ? grid_tabs(grid) : NULL;
}
