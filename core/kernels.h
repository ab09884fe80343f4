/* The hot loops, behind one table for each instruction set. Buffers need no alignment, and an
 * output does not overlap an input. */
#ifndef CORE_KERNELS_H
#define CORE_KERNELS_H

#include <complex.h>
#include <stddef.h>

#include "core/vector.h"

typedef struct ps_kernel_table {
    const char *name;
    /* The largest magnitude; not finite if any sample is not. */
    float (*peak)(const float *samples, size_t count);
    /* planes[c * stride + i] = samples[i * channels + c] */
    void (*deinterleave)(float *planes, size_t stride, const float *samples, size_t channels,
                         size_t frames);
} ps_kernel_table;

/* The fastest table that this processor runs. PANSCOPE_SIMD=scalar or avx2 sets a ceiling. */
const ps_kernel_table *ps_kernels(void);

#endif
