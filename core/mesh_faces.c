#include "core/mesh_faces.h"

#include <libqhull_r/qhull_ra.h>

/* Beyond this many points, neighbouring faces can be within the merging distance of each other. */
enum { MOST_POINTS_TO_MERGE = 2200 };

typedef struct qhull_run {
    qhT qh;
    FILE *messages; /* qhull insists on a stream; its exit code says enough */
    char buffer[64];
} qhull_run;

typedef struct corner {
    double angle;
    uint32_t vertex;
} corner;

static void end_run(void *resource) {
    qhull_run *run = resource;
    int pieces, bytes;
    qh_freeqhull(&run->qh, !qh_ALL);
    qh_memfreeshort(&run->qh, &pieces, &bytes);
    (void)fclose(run->messages);
}

static void sort_anticlockwise(const ps_vec *points, ps_vec normal, corner *corners, size_t count) {
    const ps_vec first = points[corners[0].vertex];
    if (count == 3) {
        const corner b = corners[1], c = corners[2];
        const ps_vec area =
            ps_cross(ps_sub(points[b.vertex], first), ps_sub(points[c.vertex], first));
        if (ps_dot(area, normal) < 0) {
            corners[1] = c;
            corners[2] = b;
        }
        return;
    }
    ps_vec middle = {0};
    for (size_t i = 0; i < count; i++)
        middle = ps_add(middle, ps_scale(points[corners[i].vertex], 1 / (double)count));
    const ps_vec u = ps_sub(first, middle), v = ps_cross(normal, u);
    for (size_t i = 0; i < count; i++) {
        const ps_vec arm = ps_sub(points[corners[i].vertex], middle);
        corners[i].angle = atan2(ps_dot(arm, v), ps_dot(arm, u));
    }
    qsort(corners, count, sizeof *corners, ps_compare_numbers);
}

/* Mirror images rank the same, and a corner on the median plane comes first, so that a fan from
 * the first corner is symmetric wherever one can be. */
static bool ranks_before(ps_vec a, ps_vec b) {
    const double keys[] = {fabs(a.y) - fabs(b.y), b.x - a.x, a.z - b.z, b.y - a.y};
    for (size_t i = 0; i < PS_COUNT(keys); i++)
        if (fabs(keys[i]) > 1e-6)
            return keys[i] < 0;
    return false;
}

/* The plane is fitted anew: that of a merged facet depends on the order of merging. */
static ps_polygon make_polygon(const ps_vec *points, const corner *sorted, size_t count,
                               uint32_t *corners) {
    size_t first = 0;
    for (size_t i = 1; i < count; i++)
        if (ranks_before(points[sorted[i].vertex], points[sorted[first].vertex]))
            first = i;
    for (size_t i = 0; i < count; i++)
        corners[i] = sorted[(first + i) % count].vertex;
    const ps_vec apex = points[corners[0]];
    ps_vec area = {0}, sum = ps_add(apex, points[corners[1]]);
    for (size_t i = 2; i < count; i++) {
        const ps_vec b = points[corners[i - 1]], c = points[corners[i]];
        area = ps_add(area, ps_cross(ps_sub(b, apex), ps_sub(c, apex)));
        sum = ps_add(sum, c);
    }
    const ps_vec normal = ps_unit(area);
    return (ps_polygon){corners, count, normal, .offset = ps_dot(normal, sum) / (double)count};
}

static panscope_status read_faces(panscope_context *context, ps_pool *pool, qhT *qh,
                                  const ps_vec *points, size_t count, ps_faces *faces) {
    PS_SCRATCH(scratch);
    corner *sorted;
    PS_NEW(context, &scratch, sorted, count);
    size_t total = 0;
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next)
        total += (size_t)qh_setsize(qh, facet->vertices);
    uint32_t *corners;
    PS_NEW(context, pool, corners, total);
    PS_NEW(context, pool, faces->items, (size_t)qh->num_facets);
    faces->count = 0;
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        const size_t size = (size_t)qh_setsize(qh, facet->vertices);
        vertexT **vertices = SETaddr_(facet->vertices, vertexT);
        for (size_t i = 0; i < size; i++)
            sorted[i].vertex = (uint32_t)qh_pointid(qh, vertices[i]->point);
        sort_anticlockwise(points, ps_vec_of(facet->normal), sorted, size);
        faces->items[faces->count++] = make_polygon(points, sorted, size, corners);
        corners += size;
    }
    return PANSCOPE_OK;
}

/* Leaves `faces` empty if qhull gives up, or if merging swallows a corner. */
static panscope_status run_qhull(panscope_context *context, ps_pool *pool, const ps_vec *points,
                                 size_t count, size_t unit_count, bool merges, ps_faces *faces) {
    PS_SCRATCH(scratch);
    qhull_run *run;
    double *coordinates;
    PS_NEW(context, &scratch, run, 1);
    PS_NEW(context, &scratch, coordinates, 3 * count);
    memcpy(coordinates, points, count * sizeof *points);
    run->messages = fmemopen(run->buffer, sizeof run->buffer, "w");
    if (!run->messages)
        return PS_NO_MEMORY(context);
    qhT *qh = &run->qh;
    qh_zero(qh, run->messages);
    PS_TRY(ps_pool_defer(context, &scratch, end_run, run));
    /* C-1e-6 joins faces whose corners were cocircular before they were rounded to float. */
    char merging[] = "qhull Pp Q5 C-1e-6", exact[] = "qhull Pp Q5 Q12";
    const int code = qh_new_qhull(qh, 3, (int)count, coordinates, False, merges ? merging : exact,
                                  NULL, run->messages);
    *faces = (ps_faces){0};
    if (code == qh_ERRmem)
        return PS_NO_MEMORY(context);
    if (code != qh_ERRnone)
        return PANSCOPE_OK;
    size_t kept = 0;
    for (vertexT *vertex = qh->vertex_list; vertex && vertex->next; vertex = vertex->next)
        kept += (size_t)qh_pointid(qh, vertex->point) < unit_count;
    return merges && kept < unit_count ? PANSCOPE_OK
                                       : read_faces(context, pool, qh, points, count, faces);
}

panscope_status ps_convex_faces(panscope_context *context, ps_pool *pool, const ps_vec *points,
                                size_t count, size_t unit_count, ps_faces *faces) {
    *faces = (ps_faces){0};
    if (count <= MOST_POINTS_TO_MERGE)
        PS_TRY(run_qhull(context, pool, points, count, unit_count, true, faces));
    if (faces->count == 0)
        PS_TRY(run_qhull(context, pool, points, count, unit_count, false, faces));
    if (faces->count == 0)
        return PS_FAIL(context, PANSCOPE_ERROR_UNSUPPORTED,
                       "cannot mesh these %zu directions; some lie too close together", unit_count);
    return PANSCOPE_OK;
}
