#include "core/options.h"

#include <string.h>

void ps_options_export(void *options, size_t size, const void *defaults, size_t defaults_size) {
    if (!options || size < sizeof size)
        return;
    memset(options, 0, size);
    memcpy(options, defaults, size < defaults_size ? size : defaults_size);
    memcpy(options, &size, sizeof size);
}

panscope_status ps_options_import(panscope_context *context, void *own, size_t own_size,
                                  const void *options) {
    if (!options)
        return PANSCOPE_OK;
    size_t size;
    memcpy(&size, options, sizeof size);
    if (size < sizeof size || size > own_size)
        return PS_FAIL(context, PANSCOPE_ERROR_ARGUMENT,
                       "the options were not set by their defaults function, or come from a "
                       "release later than " PANSCOPE_VERSION);
    memcpy((char *)own + sizeof size, (const char *)options + sizeof size, size - sizeof size);
    return PANSCOPE_OK;
}

void panscope_context_defaults(panscope_context *context, size_t size) {
    const panscope_context defaults = {0};
    ps_options_export(context, size, &defaults, sizeof defaults);
}

const char *panscope_version(void) {
    return PANSCOPE_VERSION;
}
