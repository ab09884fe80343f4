#include "tests/support/field_cases.h"

#include "core/random.h"
#include "tests/support/support.h"

static field_case start(size_t candidates, size_t sources, size_t points) {
    return (field_case){.geometry = {.candidates_m = test_array(candidates, sizeof(ps_vec)),
                                     .candidate_count = candidates,
                                     .sources = test_array(sources, sizeof(ps_point_source)),
                                     .source_count = sources},
                        .zone = {{0, 0, 1.5}, {1, 1, 1}, {points, points, points}}};
}

static field_case finish(field_case c, double frequency_hz) {
    assert_ok(ps_system_new(test_context, &test_pool, ps_cells_count(&c.zone),
                            c.geometry.candidate_count, &c.system));
    ps_system_fill(&c.system, &c.geometry, &c.zone, NULL, frequency_hz);
    return c;
}

static double across(size_t index, size_t count) {
    return count > 1 ? 3 * (double)index / (double)(count - 1) - 1.5 : 0;
}

field_case field_case_wall(size_t rows, size_t columns, size_t points) {
    field_case c = start(rows * columns, 1, points);
    c.geometry.plane_counts[0] = rows;
    c.geometry.plane_counts[1] = columns;
    for (size_t n = 0; n < rows * columns; n++)
        c.geometry.candidates_m[n] =
            (ps_vec){across(n / columns, rows), across(n % columns, columns), 0};
    c.geometry.sources[0] = (ps_point_source){{0, 0, -8}, 8};
    return finish(c, 800);
}

field_case field_case_random(uint64_t seed, size_t candidates, size_t points) {
    ps_random random = ps_random_start(seed, "field", 0);
    field_case c = start(candidates, 2, points);
    for (size_t n = 0; n < candidates + 2; n++) {
        const double distance_m = 1.5 + 2 * ps_random_uniform(&random);
        const ps_vec at_m =
            ps_add(c.zone.center_m, ps_scale(ps_random_direction(&random), distance_m));
        if (n < candidates)
            c.geometry.candidates_m[n] = at_m;
        else
            c.geometry.sources[n - candidates] = (ps_point_source){at_m, cexp(I * distance_m)};
    }
    return finish(c, 100 + 1400 * ps_random_uniform(&random));
}

double field_case_pull(const ps_system *system, const double complex *weights,
                       double complex *correlations) {
    double energy = 0;
    for (size_t n = 0; n < system->columns; n++)
        correlations[n] = 0;
    for (size_t m = 0; m < system->rows; m++) {
        double complex residual = system->wanted[m];
        for (size_t n = 0; n < system->columns; n++)
            residual -= system->transfer[n * system->rows + m] * weights[n];
        for (size_t n = 0; n < system->columns; n++)
            correlations[n] += conj(system->transfer[n * system->rows + m]) * residual;
        energy += creal(residual * conj(residual));
    }
    return energy;
}
