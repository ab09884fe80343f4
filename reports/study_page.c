/* The report that compares layouts, methods and listeners. */
#include <string.h>

#include "core/number.h"
#include "core/path.h"
#include "core/vector.h"
#include "reports/evaluation.h"
#include "reports/study.h"

/* Past these, a page is too long to read, and the tables in the folder serve better. */
enum { MOST_DRAWN_TRAJECTORIES = 12, MOST_DRAWN_CONDITIONS = 6, MOST_ROWS = 2000, MOST_LINKS = 6 };

typedef struct builder {
    ps_pool *pool;
    ps_page *page;
    const ps_comparison *comparison;
    const ps_outcomes *outcomes;
} builder;

static const char *name_of(const builder *self, const ps_outcome *outcome, ps_factor factor) {
    return self->outcomes->names[factor].items[outcome->at[factor]];
}

/* How many of `groups[count]` have the same `factor` as the first. */
static size_t run_length(const ps_group *groups, size_t count, ps_factor factor) {
    size_t length = 1;
    while (length < count && groups[length].outcomes->at[factor] == groups->outcomes->at[factor])
        length++;
    return length;
}

static panscope_status list_names(panscope_context *context, ps_pool *pool, const ps_strings *names,
                                  const char **list) {
    enum { MOST_NAMES = 8 };
    PS_TEXT(text);
    for (size_t i = 0; i < ps_min(names->count, MOST_NAMES); i++)
        ps_text_print(&text, "%s%s", i ? ", " : "", names->items[i]);
    if (names->count > MOST_NAMES)
        ps_text_print(&text, " and %zu more", names->count - MOST_NAMES);
    PS_TRY(ps_text_check(context, &text));
    return ps_pool_print(context, pool, list, "%s", names->count ? text.data : "none");
}

static void add_mean(ps_text *body, const ps_sample *sample, int decimals, bool is_best) {
    const double margin = ps_sample_margin(sample);
    ps_text_add(body, is_best ? "<td class=\"best\">" : "<td>");
    ps_text_add(body, sample->count ? "" : "–");
    ps_text_fixed(body, ps_sample_mean(sample), decimals);
    if (!isnan(margin)) {
        ps_text_add(body, "<br><small>± ");
        ps_text_fixed(body, margin, decimals);
        ps_text_add(body, "</small>");
    }
    ps_text_add(body, "</td>");
}

static void add_method(const builder *self, const ps_group *group) {
    const size_t listeners = self->outcomes->names[PS_BY_LISTENER].count;
    ps_text *body = &self->page->body;
    ps_text_add(body, "<td class=\"text\">");
    ps_text_markup(body, name_of(self, group->outcomes, PS_BY_METHOD));
    if (group->count < listeners)
        ps_text_print(body, "<br><small>%zu of %zu listeners</small>", group->count, listeners);
    ps_text_add(body, "</td>");
}

/* The methods on one layout, with the least of each error marked. */
static void add_rows(const builder *self, const ps_group *groups, size_t count) {
    double least[PS_MEASURES], most[PS_MEASURES];
    for (size_t kind = 0; kind < PS_MEASURES; kind++) {
        least[kind] = most[kind] = NAN;
        for (size_t i = 0; i < count; i++) {
            least[kind] = fmin(least[kind], ps_sample_mean(&groups[i].samples[kind]));
            most[kind] = fmax(most[kind], ps_sample_mean(&groups[i].samples[kind]));
        }
    }
    for (size_t i = 0; i < count; i++) {
        ps_page_row(self->page, name_of(self, groups[i].outcomes, PS_BY_LAYOUT));
        add_method(self, &groups[i]);
        for (ps_measure_kind kind = 0; kind < PS_MEASURE_RV; kind++) {
            const int decimals = ps_measure_describe(kind).decimals;
            const double tie = least[kind] + 0.5 * pow(10, -decimals);
            add_mean(&self->page->body, &groups[i].samples[kind], decimals,
                     ps_sample_mean(&groups[i].samples[kind]) <= tie && most[kind] > tie);
        }
    }
}

static void add_table(const builder *self, const ps_group *groups, size_t count) {
    enum { NAMES = 2 };
    char titles[PS_MEASURE_RV][64];
    const char *headers[NAMES + PS_MEASURE_RV] = {"Layout", "Method"};
    for (ps_measure_kind kind = 0; kind < PS_MEASURE_RV; kind++) {
        const ps_measure measure = ps_measure_describe(kind);
        ps_format(titles[kind], sizeof titles[kind], "%s%s%s%s", measure.title,
                  *measure.unit ? " (" : "", measure.unit, *measure.unit ? ")" : "");
        headers[NAMES + kind] = titles[kind];
    }
    ps_page_table(self->page, NULL, headers, PS_COUNT(headers), 2);
    for (size_t first = 0, length; first < count; first += length) {
        length = run_length(groups + first, count - first, PS_BY_LAYOUT);
        add_rows(self, groups + first, length);
    }
    ps_page_table_end(self->page);
}

/* The cues behind the numbers, for the first listener on one layout. */
static panscope_status add_cues(panscope_context *context, const builder *self,
                                const ps_outcome *outcome, const char *prefix) {
    PS_SCRATCH(pool);
    panscope_results results = {0};
    ps_acoustics acoustics;
    PS_TRY(self->comparison->load(context, &pool, self->comparison->user, outcome->condition,
                                  &results, &acoustics));
    if (results.kind == PS_TRAJECTORY_POINT || results.track_count == 0)
        return PANSCOPE_OK;
    PS_TEXT(text);
    ps_text_print(&text, "%s, as heard by %s", results.layout_name, results.listener_name);
    ps_page_heading(self->page, ps_text_string(&text));
    ps_text_clear(&text);
    ps_text_print(&text, "%s-", prefix);
    ps_text_slug(&text, results.layout_name);
    ps_text_add(&text, "-");
    PS_TRY(ps_text_check(context, &text));
    if (results.kind == PS_TRAJECTORY_SPHERE)
        return ps_page_map(context, self->page, &results, PS_RE_ERROR_DEG, text.data);
    const ps_strings *methods = &self->outcomes->names[PS_BY_METHOD];
    int *styles;
    PS_NEW(context, &pool, styles, results.track_count);
    for (size_t track = 1; track < results.track_count; track++)
        for (size_t i = 0; i < methods->count; i++)
            if (strcmp(methods->items[i], results.tracks[track].method) == 0)
                styles[track] = (int)i + 1;
    PS_TRY(ps_page_curve(context, self->page, &results, PS_ITD_US, styles, text.data));
    return ps_page_curve(context, self->page, &results, PS_ILD_DB, styles, text.data);
}

static panscope_status add_trajectory(panscope_context *context, const builder *self,
                                      const ps_group *groups, size_t count) {
    const size_t index = groups->outcomes->at[PS_BY_TRAJECTORY];
    const size_t trajectories = self->outcomes->names[PS_BY_TRAJECTORY].count;
    const char *name = name_of(self, groups->outcomes, PS_BY_TRAJECTORY);
    char id[32];
    ps_format(id, sizeof id, "trajectory-%zu", index + 1);
    if (trajectories <= MOST_LINKS)
        ps_page_section(self->page, id, name);
    else
        ps_page_heading(self->page, name);
    add_table(self, groups, count);
    if (index >= MOST_DRAWN_TRAJECTORIES)
        return PANSCOPE_OK;
    PS_TEXT(prefix);
    ps_text_slug(&prefix, name);
    PS_TRY(ps_text_check(context, &prefix));
    PS_TRY(ps_page_means(context, self->page, self->outcomes, groups, count, prefix.data));
    PS_TRY(ps_page_listeners(context, self->page, self->outcomes, groups, count, prefix.data));
    if (trajectories * self->outcomes->names[PS_BY_LAYOUT].count > MOST_DRAWN_CONDITIONS)
        return PANSCOPE_OK;
    for (size_t i = 0; i < count; i += run_length(groups + i, count - i, PS_BY_LAYOUT))
        PS_TRY(add_cues(context, self, groups[i].outcomes, prefix.data));
    return PANSCOPE_OK;
}

static void add_guide(const builder *self) {
    const bool *has = self->outcomes->has_acoustics;
    char text[160];
    if (self->comparison->failure_count) {
        ps_format(text, sizeof text,
                  "%zu of the study's tasks failed, and their results are missing here. The notes "
                  "at the end give the reasons.",
                  self->comparison->failure_count);
        ps_page_callout(self->page, text);
    }
    if (has[PS_FREE_FIELD] + has[PS_MEASURED_ROOM] + has[PS_SIMULATED_ROOM] > 1)
        ps_page_callout(self->page, "These listeners are not all in the same kind of room, and the "
                                    "means pool them. Compare them one by one as well.");
    if (has[PS_MEASURED_ROOM] || has[PS_SIMULATED_ROOM])
        ps_page_callout(self->page, "The real source is always in a free field, so for a listener "
                                    "in a room the errors include the room itself.");
    if (has[PS_MEASURED_ROOM])
        ps_page_paragraph(self->page, "Measured rooms share no calibration with the real source, "
                                      "so their level is left out.");
    ps_page_paragraph(self->page,
                      "Each value is a method's RMS error against the real source along the "
                      "trajectory; the least on each layout is marked. The overall error is the "
                      "mean of the others, each in units of its threshold of audibility.");
    if (self->outcomes->names[PS_BY_LISTENER].count > 1)
        ps_page_paragraph(self->page,
                          "Values are means over the listeners, ± half the 95 % confidence "
                          "interval from Student's t. Each yaw and seat counts as a listener, "
                          "though poses of one head are not independent samples.");
}

static panscope_status add_results(panscope_context *context, const builder *self) {
    const ps_outcomes *outcomes = self->outcomes;
    const ps_strings *methods = &outcomes->names[PS_BY_METHOD];
    ps_series *legend;
    PS_NEW(context, self->pool, legend, methods->count);
    for (size_t i = 0; i < methods->count; i++)
        legend[i] = (ps_series){
            .name = methods->items[i], .style = (int)i + 1, .mark = PS_MARK_LINE_POINTS};
    ps_page_legend(self->page, legend, methods->count);
    ps_page_section(self->page, "results", "Comparison");
    add_guide(self);
    const size_t count = ps_min(outcomes->group_count, MOST_ROWS);
    for (size_t first = 0, length; first < count; first += length) {
        length = run_length(outcomes->groups + first, count - first, PS_BY_TRAJECTORY);
        PS_TRY(add_trajectory(context, self, outcomes->groups + first, length));
    }
    if (count < outcomes->group_count)
        ps_page_callout(self->page, "The rest does not fit a page; summary.json has it all.");
    return PANSCOPE_OK;
}

static void add_audio(const builder *self) {
    static const char *const headers[] = {"Layout", "Trajectory", "Listener",
                                          "Signal", "Method",     "Audio"};
    const ps_comparison *comparison = self->comparison;
    ps_page *page = self->page;
    char caption[160];
    ps_format(caption, sizeof caption, "%s%zu files in audio/. They are not matched in loudness.",
              comparison->link_count < comparison->audio_count ? "The first of the " : "The ",
              comparison->audio_count);
    ps_page_section(page, "audio", "Audio");
    ps_page_table(page, caption, headers, PS_COUNT(headers), PS_COUNT(headers));
    for (size_t i = 0; i < comparison->link_count; i++) {
        const ps_audio_link *link = &comparison->links[i];
        ps_page_row(page, link->layout);
        ps_page_cell(page, link->trajectory);
        ps_page_cell(page, link->listener);
        ps_page_cell(page, link->signal);
        ps_page_cell(page, link->method);
        ps_text_print(&page->body, "<td class=\"text\"><a href=\"%s\">Play</a></td>", link->file);
    }
    ps_page_table_end(page);
}

panscope_status ps_comparison_page(panscope_context *context, ps_folder *folder,
                                   const ps_comparison *comparison, const ps_outcomes *outcomes) {
    PS_SCRATCH(pool);
    builder self = {.pool = &pool, .comparison = comparison, .outcomes = outcomes};
    ps_fact facts[PS_FACTORS] = {
        {.term = "Trajectories"}, {.term = "Layouts"}, {.term = "Methods"}, {.term = "Listeners"}};
    for (ps_factor factor = 0; factor < PS_FACTORS; factor++)
        PS_TRY(list_names(context, &pool, &outcomes->names[factor], &facts[factor].text));
    PS_TRY(ps_page_open(context, &pool, folder, comparison->title, facts, PS_FACTORS, &self.page));
    PS_TRY(add_results(context, &self));
    if (comparison->audio_count)
        add_audio(&self);
    ps_page_provenance(self.page, &comparison->provenance, ps_metric_conventions,
                       ps_metric_convention_count);
    return ps_page_close(context, self.page, "report.html");
}
