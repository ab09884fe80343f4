/* The inside of a layout. */
#ifndef RENDER_LAYOUT_H
#define RENDER_LAYOUT_H

#include <panscope/layout.h>

#include "core/pool.h"
#include "core/vector.h"

struct panscope_layout {
    ps_pool pool;
    const char *name;     /* as the user gave it */
    const char *standard; /* the built-in layout that the name or alias stands for, or NULL */
    ps_strings files;     /* that it was read from */
    /* [total]: the `count` real ones in channel order, then the LFE and imaginary ones */
    panscope_loudspeaker *loudspeakers;
    ps_vec *directions; /* [total] unit vectors; zero for an LFE */
    size_t count, total, channels;
    const struct ps_hull *hull; /* the mesh, with its holes closed: render/panning/hull.h */
};

#endif
