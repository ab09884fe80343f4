/* svd: the candidates that are most like an ideal array, whose G is that of the uniform array with
 * its strongest mode turned onto the wanted field. */
#include "render/field/matcher.h"

/* Replaces the first column of U by d, and makes the others orthonormal to it by Gram-Schmidt. The
 * phase of that column is free. It is set against the old column's, because in phase the ideal
 * array tends to be matched best by the uniform array itself. */
static void turn(const ps_system *system, ps_svd *svd, double complex *overlaps) {
    ps_system basis = {system->linalg, system->rows, 1, svd->left, NULL};
    ps_system_correlate(&basis, system->wanted, overlaps);
    const double complex phase = overlaps[0] != 0 ? -conj(overlaps[0]) / cabs(overlaps[0]) : 1;
    for (size_t m = 0; m < system->rows; m++)
        svd->left[m] = ps_product(phase, system->wanted[m]);
    for (basis.columns = 0; basis.columns < svd->rank; basis.columns++) {
        double complex *column = ps_system_column(&basis, basis.columns);
        const double complex one = 1, minus_one = -1;
        const int rows = (int)system->rows;
        for (size_t pass = 0; basis.columns > 0 && pass < 2; pass++) {
            ps_system_correlate(&basis, column, overlaps);
            system->linalg->cblas_zgemv(CblasColMajor, CblasNoTrans, rows, (int)basis.columns,
                                        &minus_one, svd->left, rows, overlaps, 1, &one, column, 1);
        }
        const double norm = sqrt(ps_energy(column, system->rows));
        for (size_t m = 0; norm > 0 && m < system->rows; m++)
            column[m] /= norm;
    }
}

static panscope_status choose(panscope_context *context, const ps_request *request,
                              ps_choice *choice) {
    PS_SCRATCH(pool);
    const ps_system *system = request->system;
    ps_choice uniform = {0};
    ps_system ideal;
    ps_svd svd;
    ps_matcher matcher;
    double complex *overlaps;
    PS_NEW(context, &pool, uniform.chosen, request->count);
    PS_NEW(context, &pool, overlaps, request->count + 1);
    PS_TRY(ps_uniform_selection.select(context, request, &uniform));
    PS_TRY(ps_system_part(context, &pool, system, uniform.chosen, uniform.count, &ideal));
    PS_TRY(ps_system_svd(context, &pool, &ideal, &svd));
    turn(system, &svd, overlaps);
    for (size_t i = 0; i < svd.rank * ideal.columns; i++)
        svd.right[i] *= svd.singular[i % svd.rank];
    const double complex one = 1, zero = 0;
    const int rows = (int)system->rows, rank = (int)svd.rank;
    system->linalg->cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows, (int)ideal.columns,
                                rank, &one, svd.left, rows, svd.right, rank, &zero, ideal.transfer,
                                rows);
    PS_TRY(ps_matcher_start(context, &pool, system, &matcher));
    for (size_t n = 0; n < ideal.columns; n++)
        ps_matcher_choose(&matcher, ps_system_column(&ideal, n), choice);
    return PANSCOPE_OK;
}

static double bytes(double rows, double columns, double count) {
    return sizeof(double complex) * (count * (4 * rows + 2 * count) + 2 * columns);
}

const ps_selection ps_svd_selection = {"svd", .select = choose, .bytes = bytes};
