#include <panscope/convolver.h>

#include "core/random.h"
#include "render/decorrelate.h"
#include "tests/support/support.h"

enum { COUNT = 3, FRAMES = 9000 };

static float *noise(size_t count, ps_random *random) {
    float *samples = test_array(count, sizeof *samples);
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)ps_random_normal(random);
    return samples;
}

static void check_stream(size_t length, size_t block_frames) {
    ps_random random = ps_random_start(1, "convolver", length);
    const panscope_responses responses = {.count = COUNT,
                                          .length_frames = length,
                                          .rate_hz = 48000,
                                          .samples = noise(2 * COUNT * length, &random)};
    const float *feeds[COUNT] = {noise(FRAMES, &random), NULL, noise(FRAMES, &random)};
    panscope_convolver *convolver;
    assert_ok(panscope_convolver_create(test_context, &responses, block_frames, &convolver));
    float *ears = test_array(2 * (FRAMES + length), sizeof *ears);
    for (size_t done = 0, count; done < FRAMES; done += count) {
        count = ps_min(FRAMES - done, (size_t)pow(6000, ps_random_uniform(&random)));
        const float *rest[COUNT] = {feeds[0] + done, NULL, feeds[2] + done};
        panscope_convolver_process(convolver, rest, count, ears + 2 * done);
    }
    panscope_convolver_process(convolver, NULL, length - 1, ears + 2 * FRAMES);
    panscope_convolver_destroy(convolver);
    double energy = 0, error = 0;
    for (size_t i = 0; i < 2 * (FRAMES + length - 1); i++) {
        const size_t frame = i / 2;
        double plain = 0;
        for (size_t feed = 0; feed < COUNT; feed += 2)
            for (size_t tap = frame < FRAMES ? 0 : frame - FRAMES + 1; tap < length && tap <= frame;
                 tap++)
                plain +=
                    (double)feeds[feed][frame - tap] * ps_response(&responses, feed, i % 2)[tap];
        energy += plain * plain;
        error += (ears[i] - plain) * (ears[i] - plain);
    }
    assert_true(10 * log10(error / energy) < -125);
}

static void equals_plain_convolution_in_any_pieces(void **state) {
    (void)state;
    check_stream(1, 0);
    check_stream(129, 64);
    check_stream(769, 0);
    check_stream(1500, 512);
}

static void decorrelators_are_all_pass_and_unlike(void **state) {
    (void)state;
    float *filters, *others;
    assert_int_equal(ps_decorrelator_taps(48000), 512);
    assert_ok(ps_decorrelators(test_context, &test_pool, 2, 48000, 1, &filters));
    assert_ok(ps_decorrelators(test_context, &test_pool, 1, 48000, 2, &others));
    double neighbours = 0, seeds = 0;
    for (size_t k = 0; k < 512; k++) {
        double real = 0, imaginary = 0;
        for (size_t i = 0; i < 512; i++) {
            real += filters[i] * cos(2 * PS_PI * (double)(i * k) / 512);
            imaginary += filters[i] * sin(2 * PS_PI * (double)(i * k) / 512);
        }
        assert_near(hypot(real, imaginary), 1, 1e-5);
        neighbours += filters[k] * filters[512 + k];
        seeds += filters[k] * others[k];
    }
    assert_near(neighbours, 0, 0.15);
    assert_near(seeds, 0, 0.15);
}

TEST_MAIN(cmocka_unit_test(equals_plain_convolution_in_any_pieces),
          cmocka_unit_test(decorrelators_are_all_pass_and_unlike))
