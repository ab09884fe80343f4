/* The point source panner of Recommendation ITU-R BS.2127, for the layouts of ITU-R BS.2051 at
 * their nominal positions. Its gains have unit power, but for the rear of stereo. */
#include <string.h>

#include "render/panning/face.h"

/* The largest layout has 22 loudspeakers; its middle layer may be copied up and down. */
enum { MOST_VERTICES = 64, SURROUND_COUNT = 5 };

typedef struct renderer {
    ps_mesh mesh; /* the loudspeakers, their copies, and the poles as imaginary vertices */
    size_t originals[MOST_VERTICES]; /* the loudspeaker that each real vertex feeds */
    bool is_stereo;
} renderer;

/* Copies the middle layer into the layer on the side of `sign`, beyond the azimuths that it has. */
static size_t fill_layer(renderer *self, ps_vec *points, size_t real_count, size_t count,
                         double sign) {
    double widest_deg = 0, sum_deg = 0, members = 0;
    for (size_t i = 0; i < real_count; i++) {
        const double elevation_deg = sign * ps_elevation_deg(points[i]);
        if (elevation_deg >= 10 && elevation_deg <= 70) {
            widest_deg = fmax(widest_deg, fabs(ps_azimuth_deg(points[i])));
            sum_deg += elevation_deg;
            members++;
        }
    }
    const double limit_deg = members > 0 ? widest_deg + 40 : 0;
    const double layer_deg = sign * (members > 0 ? sum_deg / members : 30);
    for (size_t i = 0; i < real_count; i++) {
        const double azimuth_deg = ps_azimuth_deg(points[i]);
        if (fabs(ps_elevation_deg(points[i])) <= 10 && fabs(azimuth_deg) >= limit_deg - 1e-5) {
            self->originals[count] = i;
            points[count++] = ps_direction(azimuth_deg, layer_deg);
        }
    }
    return count;
}

static panscope_status create(panscope_context *context, ps_pool *pool, panscope_panner *panner) {
    const panscope_layout *layout = panner->layout;
    /* Only the names of BS.2051 have the form upper+middle+bottom. */
    if (!layout->standard || !strchr(layout->standard, '+'))
        return PS_FAIL(context, PANSCOPE_ERROR_UNSUPPORTED,
                       "bs2127 is defined only on the layouts of ITU-R BS.2051, such as 0+5+0 or "
                       "9+10+3, and '%s' does not name one; use one of those, or vbap-virtual",
                       layout->name);
    renderer *self;
    PS_NEW(context, pool, self, 1);
    self->is_stereo = layout->count == 2;
    static const double surround_deg[SURROUND_COUNT] = {30, -30, 0, 110, -110};
    const size_t real_count = self->is_stereo ? SURROUND_COUNT : layout->count;
    ps_vec points[MOST_VERTICES];
    bool has_top = false;
    for (size_t i = 0; i < real_count; i++) {
        points[i] = self->is_stereo ? ps_direction(surround_deg[i], 0) : layout->directions[i];
        self->originals[i] = i;
        has_top |= ps_elevation_deg(points[i]) > 40; /* T+000 or UH+180 */
    }
    size_t count = fill_layer(self, points, real_count, real_count, -1);
    count = fill_layer(self, points, real_count, count, 1);
    points[count] = (ps_vec){0, 0, -1};
    points[count + 1] = (ps_vec){0, 0, 1};
    const size_t poles = has_top ? 1 : 2;
    panner->state = self;
    panner->keeps_level = true;
    return ps_mesh_create(context, pool, points, count + poles, poles, &self->mesh);
}

/* The x in [0, 1] at which the line from a + x (b - a) to d + x (c - d) passes through p. */
static double crossing(ps_vec a, ps_vec b, ps_vec c, ps_vec d, ps_vec p) {
    const ps_vec near = ps_sub(b, a), far = ps_sub(c, d);
    const double square = ps_dot(ps_cross(near, far), p), constant = ps_dot(ps_cross(a, d), p);
    const double linear = ps_dot(ps_add(ps_cross(a, far), ps_cross(near, d)), p);
    const double root = sqrt(fmax(linear * linear - 4 * square * constant, 0));
    const double half = -(linear + copysign(root, linear)) / 2;
    const double first = constant / half, second = half / square;
    const double x = fabs(second - 0.5) < fabs(first - 0.5) ? second : first;
    return ps_clamp(x, 0, 1);
}

static void pan_quadrilateral(const ps_mesh *mesh, const ps_polygon *polygon, ps_vec direction,
                              double *gains) {
    const uint32_t *corners = polygon->corners;
    const ps_vec a = mesh->vertices[corners[0]], b = mesh->vertices[corners[1]];
    const ps_vec c = mesh->vertices[corners[2]], d = mesh->vertices[corners[3]];
    const double x = crossing(a, b, c, d, direction), y = crossing(a, d, c, b, direction);
    gains[corners[0]] = (1 - x) * (1 - y);
    gains[corners[1]] = x * (1 - y);
    gains[corners[2]] = x * y;
    gains[corners[3]] = (1 - x) * y;
}

/* From 0+5+0, with a level that falls by 3 dB towards the rear. */
static void mix_to_stereo(const double surround[SURROUND_COUNT], double gains[2]) {
    for (size_t side = 0; side < 2; side++)
        gains[side] = surround[side] + surround[2] / sqrt(3) + surround[3 + side] / sqrt(2);
    ps_normalize_power(gains, 2);
    const double front = fmax(fmax(surround[0], surround[1]), surround[2]);
    const double rear = fmax(surround[3], surround[4]);
    const double level = exp2(-0.5 * rear / (front + rear));
    gains[0] *= level;
    gains[1] *= level;
}

static unsigned pan(const panscope_panner *panner, ps_vec direction, double spread_deg,
                    double *gains) {
    (void)spread_deg;
    const renderer *self = panner->state;
    const ps_mesh *mesh = &self->mesh;
    double vertex_gains[MOST_VERTICES] = {0}, surround[SURROUND_COUNT] = {0};
    ps_place place;
    ps_place_find(mesh, direction, &place);
    if (ps_place_is_plain(mesh, &place))
        ps_pan_nonneg(mesh, &place, vertex_gains);
    else
        pan_quadrilateral(mesh, &mesh->polygons[place.triangle->polygon], direction, vertex_gains);
    for (size_t i = 0; i < mesh->real_count; i++)
        (self->is_stereo ? surround : gains)[self->originals[i]] += vertex_gains[i];
    if (self->is_stereo)
        mix_to_stereo(surround, gains);
    else
        ps_normalize_power(gains, panner->count);
    return ps_coverage(&panner->mesh, direction);
}

const ps_method ps_bs2127 = {
    {"bs2127", "", "the point source panner of ITU-R BS.2127, for the BS.2051 layouts"},
    .create = create,
    .pan = pan,
    .ignores_mesh = true,
};
