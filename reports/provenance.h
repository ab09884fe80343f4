/* Where a result came from: the command, the version, the inputs and the notes. */
#ifndef REPORTS_PROVENANCE_H
#define REPORTS_PROVENANCE_H

#include "core/hash.h"
#include "core/json.h"
#include "core/pool.h"

typedef struct ps_input {
    const char *path;
    ps_hash hash; /* empty for a pipe, which cannot be read again */
} ps_input;

typedef struct ps_provenance {
    const char *command_line; /* may be NULL */
    const panscope_note *notes;
    size_t note_count;
    ps_input *inputs;
    size_t input_count;
} ps_provenance;

/* Sets the inputs to `files`, with their hashes. Borrows their names. */
panscope_status ps_provenance_hash(panscope_context *context, ps_pool *pool,
                                   const ps_strings *files, ps_provenance *provenance);

/* A new object with `generator` ("panscope"), `version`, `format` (such as "eval"),
 * `format_version`, `command`, `inputs` (path, sha256) and `notes` (level, code, message). */
json_t *ps_provenance_json(const ps_provenance *provenance, const char *format, int format_version);

/* The reverse, for the object `root` of the file `path`. The pool owns the texts. */
panscope_status ps_provenance_read(panscope_context *context, ps_pool *pool, const char *path,
                                   const json_t *root, ps_provenance *provenance);

/* Copies the text at `key` of `object`, or NULL for null; anything else is an error. */
panscope_status ps_json_read_text(panscope_context *context, ps_pool *pool, const char *path,
                                  const json_t *object, const char *key, const char **text);

#endif
