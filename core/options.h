/* Option structs that can grow: each starts with the size that its caller was compiled with. */
#ifndef CORE_OPTIONS_H
#define CORE_OPTIONS_H

#include "core/error.h"

/* The body of every panscope_X_defaults: gives the caller as much of `defaults` as it knows. */
void ps_options_export(void *options, size_t size, const void *defaults, size_t defaults_size);

/* Lays the caller's options, which may be NULL, over `own`, which holds the defaults. */
panscope_status ps_options_import(panscope_context *context, void *own, size_t own_size,
                                  const void *options);

/* Declares `name`, the complete form of the caller's panscope_<kind>_options. */
#define PS_OPTIONS(context, kind, name, options)                                                   \
    panscope_##kind##_options name;                                                                \
    panscope_##kind##_defaults(&(name), sizeof(name));                                             \
    PS_TRY(ps_options_import(context, &(name), sizeof(name), options))

#endif
