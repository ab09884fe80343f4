/* Lines as path data, thinned without losing their peaks. */
#include "core/vector.h"
#include "reports/plot/canvas.h"

/* How far a line may stray from a point that it leaves out. */
#define TOLERANCE_PX 0.06
#define FAR_PX 1e5

typedef struct point {
    double x, y;
} point;

/* Leaves out points that lie on a straight run: all lines from `anchor` with a slope from `least`
 * to `most` pass near every point since. */
typedef struct pen {
    ps_text *svg;
    const char *command; /* before the next point that is written */
    point anchor, held;
    double least, most;
    size_t count; /* since the last gap */
} pen;

static void write_point(pen *self, point at) {
    ps_text_add(self->svg, self->command);
    ps_text_px(self->svg, at.x);
    ps_text_add(self->svg, ",");
    ps_text_px(self->svg, at.y);
    self->command = " ";
    self->anchor = at;
    self->least = -INFINITY;
    self->most = INFINITY;
}

static void move_pen(pen *self, point to) {
    if (self->count++ == 0) {
        write_point(self, to);
        self->held = to;
        return;
    }
    const bool goes_on = (to.x - self->held.x) * (self->held.x - self->anchor.x) > 0;
    const double slope = (to.y - self->anchor.y) / fabs(to.x - self->anchor.x);
    if (self->count > 2 && !(goes_on && slope >= self->least && slope <= self->most))
        write_point(self, self->held);
    const double run = fabs(to.x - self->anchor.x), rise = to.y - self->anchor.y;
    if (run > 0) {
        self->least = fmax(self->least, (rise - TOLERANCE_PX) / run);
        self->most = fmin(self->most, (rise + TOLERANCE_PX) / run);
    }
    self->held = to;
}

/* A point between two gaps shows as a short stroke. */
static void lift_pen(pen *self) {
    if (self->count == 1)
        write_point(self, (point){self->held.x + 1.5, self->held.y});
    else if (self->count > 1)
        write_point(self, self->held);
    self->command = "M";
    self->count = 0;
}

/* Consecutive points within one pixel's width. */
typedef struct column {
    point first, top, bottom, last;
    size_t count, top_index, bottom_index;
} column;

/* The ends of a tall column keep a jump upright; those of a short one would not show. */
static void draw_column(pen *self, column *points, bool is_last) {
    if (points->count == 0)
        return;
    const bool is_top_first = points->top_index < points->bottom_index;
    const size_t early = is_top_first ? points->top_index : points->bottom_index;
    const size_t late = is_top_first ? points->bottom_index : points->top_index;
    const point start = is_top_first ? points->top : points->bottom;
    const point end = is_top_first ? points->bottom : points->top;
    if (early > 0 && (self->count == 0 || fabs(points->first.y - start.y) > 8))
        move_pen(self, points->first);
    move_pen(self, start);
    if (late > early)
        move_pen(self, end);
    if (late + 1 < points->count && (is_last || fabs(points->last.y - end.y) > 8))
        move_pen(self, points->last);
    points->count = 0;
}

static void add_to_column(column *points, point at) {
    if (points->count == 0)
        *points = (column){at, at, at, at, 0, 0, 0};
    if (at.y < points->top.y) {
        points->top = at;
        points->top_index = points->count;
    }
    if (at.y > points->bottom.y) {
        points->bottom = at;
        points->bottom_index = points->count;
    }
    points->last = at;
    points->count++;
}

void ps_path_draw(ps_text *svg, const ps_canvas *canvas, const ps_series *series, const double *y,
                  size_t first, size_t end, bool is_backwards) {
    pen self = {.svg = svg, .command = is_backwards ? " " : "M"};
    column points = {0};
    for (size_t n = first; n < end; n++) {
        const size_t i = is_backwards ? first + end - 1 - n : n;
        point at = {ps_ruler_px(&canvas->x, ps_series_x(series, i)), ps_ruler_px(&canvas->y, y[i])};
        if (!isfinite(at.x) || !isfinite(at.y)) {
            draw_column(&self, &points, true);
            lift_pen(&self);
            continue;
        }
        at = (point){ps_clamp(at.x, -FAR_PX, FAR_PX), ps_clamp(at.y, -FAR_PX, FAR_PX)};
        if (points.count && fabs(at.x - points.first.x) >= 1)
            draw_column(&self, &points, false);
        add_to_column(&points, at);
    }
    draw_column(&self, &points, true);
    lift_pen(&self);
}
