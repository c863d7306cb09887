/* What the sheets of an .xlsx workbook share: its strings and its cell styles. */
#pragma once

#include "import/workbook/cell-format.h"
#include "import/workbook/xml.h"

typedef struct {
    CellFormat format;
    gboolean is_struck;
} XlsxStyle;

typedef struct {
    const char *text;
    gboolean is_struck;
} XlsxString;

typedef struct {
    GArray *strings; /* of XlsxString */
    GArray *styles;  /* of XlsxStyle */
    GStringChunk *texts;
    gboolean counts_from_1904;
} XlsxShared;

XlsxShared *xlsx_shared_new(void);
void xlsx_shared_free(XlsxShared *shared);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(XlsxShared, xlsx_shared_free)

gboolean xlsx_shared_read_strings(XlsxShared *shared, const GString *part, GError **error);
gboolean xlsx_shared_read_styles(XlsxShared *shared, const GString *part, GError **error);

gboolean xlsx_is_true(const char *value);

/* Collects the text of a string or a value from the elements within it. It starts as zeros. */
typedef struct {
    GString *text;
    gboolean is_in_text, is_in_phonetics, is_struck;
} XlsxText;

void xlsx_text_start(XlsxText *text, const Element *element);
void xlsx_text_end(XlsxText *text, const char *name);
void xlsx_text_add(XlsxText *text, const char *characters, gsize length);
