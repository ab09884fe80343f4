/* The moments of any mix of loudspeakers, from a table with a row for each pair of them. A row is
 * made when it is first needed; a mix then costs the same however long the responses are. */
#ifndef METRICS_PAIRS_H
#define METRICS_PAIRS_H

#include "hrtf/responses.h"
#include "metrics/moments.h"

/* Shared by threads. */
typedef struct ps_pair_table ps_pair_table;

/* One thread's way into it. */
typedef struct ps_pair_reader ps_pair_reader;

/* `mixes` is about how many will be asked for: it decides whether a row is worth making. Borrows
 * `responses`. */
panscope_status ps_pair_table_create(panscope_context *context, ps_pool *pool,
                                     const panscope_responses *responses, size_t mixes,
                                     ps_pair_table **table);

const ps_analysis *ps_pair_table_analysis(const ps_pair_table *table);

panscope_status ps_pair_reader_create(panscope_context *context, ps_pool *pool,
                                      ps_pair_table *table, ps_pair_reader **reader);

/* The moments of the responses summed with `gains[count]`, valid until the reader's next call.
 * They do not depend on what was asked before. Does not allocate. */
const float *ps_pair_reader_mix(ps_pair_reader *reader, const double *gains);

#endif
