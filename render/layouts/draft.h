/* A layout while it is being read. Each format adds loudspeakers to one; layout.c checks them. */
#ifndef RENDER_LAYOUTS_DRAFT_H
#define RENDER_LAYOUTS_DRAFT_H

#include "render/layout.h"
#include "render/positions.h"

enum { PS_LAYOUT_MOST_BYTES = 4 << 20, PS_LONGEST_LABEL = 200 };

typedef struct ps_draft {
    ps_pool *pool;
    const char *path;     /* NULL unless it comes from a file */
    const char *format;   /* such as "AmbDec" */
    const char *standard; /* the built-in layout, if it is one */
    ps_table_settings settings;
    size_t most; /* loudspeakers, and the highest channel */
    ps_placed *items;
    size_t count, capacity;
    size_t kind_counts[3];
} ps_draft;

/* Checks and adds one loudspeaker. An empty or NULL `label` gives one made of its number. */
panscope_status ps_draft_add(panscope_context *context, ps_draft *draft, size_t line,
                             const char *label, panscope_loudspeaker_kind kind, double channel,
                             ps_position position);

/* LFE for labels such as "LFE2" and "Sub"; else real. */
panscope_loudspeaker_kind ps_kind_of_label(const char *label);

/* Fills the draft from a built-in name, an alias or a file. */
panscope_status ps_draft_read(panscope_context *context, ps_draft *draft, const char *name);

/* builtin.c */

/* The nominal direction of a BS.2051 or CICP label, such as "U+030"; false for any other text. */
bool ps_label_position(const char *text, ps_position *position);

/* If `name` is not a built-in layout, fails with the nearest that is. */
panscope_status ps_draft_builtin(panscope_context *context, ps_draft *draft, const char *name);

/* A file each: they read the whole decoded `text`. */
panscope_status ps_draft_ambdec(panscope_context *context, ps_draft *draft, const char *text);
panscope_status ps_draft_csv(panscope_context *context, ps_draft *draft, const char *text);
panscope_status ps_draft_ebu(panscope_context *context, ps_draft *draft, const char *text);
panscope_status ps_draft_iem(panscope_context *context, ps_draft *draft, const char *text);
panscope_status ps_draft_visr(panscope_context *context, ps_draft *draft, const char *text);

#endif
