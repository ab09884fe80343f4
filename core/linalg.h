/* BLAS and LAPACK, loaded at first use and held to one thread, since their results change in the
 * last bits with the number of threads. */
#ifndef CORE_LINALG_H
#define CORE_LINALG_H

#include <cblas.h>
#include <lapacke.h>

#include "core/library.h"

typedef struct ps_linalg {
    PS_FUNCTION(cblas_dgemm);
    PS_FUNCTION(LAPACKE_dgesvd);
} ps_linalg;

panscope_status ps_linalg_load(panscope_context *context, const ps_linalg **linalg);

#endif
