#include "core/kernels.h"

static float peak(const float *samples, size_t count) {
    float largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(samples[i]))
            return INFINITY;
        largest = fmaxf(largest, fabsf(samples[i]));
    }
    return largest;
}

static void deinterleave(float *planes, size_t stride, const float *samples, size_t channels,
                         size_t frames) {
    for (size_t i = 0; i < frames; i++)
        for (size_t c = 0; c < channels; c++)
            planes[c * stride + i] = samples[i * channels + c];
}

const ps_kernel_table *ps_kernels(void) {
    static const ps_kernel_table scalar = {"scalar", peak, deinterleave};
    return &scalar;
}
