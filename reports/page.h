/* A self-contained HTML report, built from top to bottom. All text is plain and gets escaped, with
 * subscripts as in figure.h in conventions and in the headers and captions of tables. A failed
 * allocation shows at ps_page_close.
 */
#ifndef REPORTS_PAGE_H
#define REPORTS_PAGE_H

#include <math.h>

#include "reports/figure.h"
#include "reports/folder.h"
#include "reports/provenance.h"

typedef struct ps_page {
    ps_text body;    /* callers may append markup of their own; report.css has the classes */
    ps_text toolbar; /* markup that stays in view, below the links to the sections */
    ps_text head, links;
    ps_folder *folder;
    ps_pool *pool;
    ps_strings figure_names;
    size_t column, text_columns; /* of the open table */
    bool has_section;
} ps_page;

/* A term and what it stands for. */
typedef struct ps_fact {
    const char *term, *text;
} ps_fact;

/* `facts[count]` go under the title, but for those with a NULL text. */
panscope_status ps_page_open(panscope_context *context, ps_pool *pool, ps_folder *folder,
                             const char *title, const ps_fact *facts, size_t count, ps_page **page);

/* `id` is a word for links to it. Sections hold a grid: two figures of one panel of the default
 * size stand side by side, and all else takes the whole width. */
void ps_page_section(ps_page *page, const char *id, const char *title);
void ps_page_heading(ps_page *page, const char *title);
void ps_page_paragraph(ps_page *page, const char *text);

/* A sentence that must not be missed. */
void ps_page_callout(ps_page *page, const char *text);

/* Also starts figures/NAME.svg in the folder; a name that was used already gets a number. */
panscope_status ps_page_figure(panscope_context *context, ps_page *page, const ps_figure *figure);

/* One legend for the whole page, in the toolbar. On screen it replaces the figures' own entries of
 * these names. */
void ps_page_legend(ps_page *page, const ps_series *series, size_t count);

/* The values of a column as far as its digits show, for marking the least. */
typedef struct ps_shown_range {
    double scale, low, high;
} ps_shown_range;

static inline ps_shown_range ps_shown_range_start(int decimals) {
    return (ps_shown_range){pow(10, decimals), NAN, NAN};
}

static inline void ps_shown_range_add(ps_shown_range *range, double value) {
    range->low = fmin(range->low, round(range->scale * value));
    range->high = fmax(range->high, round(range->scale * value));
}

/* False if all are equal. */
static inline bool ps_shown_range_is_least(const ps_shown_range *range, double value) {
    return round(range->scale * value) == range->low && range->low < range->high;
}

/* A table: its start, then for each row ps_page_row and its further cells, then its end. The first
 * `text_columns` are set to the left. `caption` may be NULL. */
void ps_page_table(ps_page *page, const char *caption, const char *const *headers, size_t count,
                   size_t text_columns);
void ps_page_row(ps_page *page, const char *name);
void ps_page_cell(ps_page *page, const char *text);
void ps_page_number(ps_page *page, double value, int decimals, bool is_best); /* NaN is a dash */
void ps_page_table_end(ps_page *page);

/* The first few warnings. One may mean that every number is wrong, so they belong near the top. */
void ps_page_warnings(ps_page *page, const ps_provenance *provenance);

/* The last section: notes, command, version, inputs, and `conventions[count]` after those of space,
 * which every report has. */
void ps_page_provenance(ps_page *page, const ps_provenance *provenance, const ps_fact *conventions,
                        size_t count);

/* Starts the file `name`, such as "report.html", in the folder; the caller commits the folder. */
panscope_status ps_page_close(panscope_context *context, ps_page *page, const char *name);

#endif
