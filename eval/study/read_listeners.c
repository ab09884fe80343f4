/* The listeners of a study: patterns of files, each in a list of poses. */
#include <string.h>

#include "core/path.h"
#include "eval/study/reading.h"
#include "reports/json_file.h"

/* One item of the list. */
typedef struct entry {
    const ps_yaml *node;
    const char *name;
    ps_strings hrtfs, brirs;
    panscope_listener_options options;
    double *yaws_deg, (*seats_m)[2];
    size_t yaw_count, seat_count;
} entry;

/* `node` may be absent. */
static panscope_status check_filled(panscope_context *context, const ps_yaml *node) {
    const ps_yaml *items;
    if (node && ps_yaml_items(node, &items) == 0)
        return PS_BAD_NODE(context, node, "'%s' is empty; fill it, or leave it out", node->key);
    return PANSCOPE_OK;
}

static panscope_status read_files(panscope_context *context, const ps_reading *reading,
                                  const ps_yaml *node, ps_strings *paths) {
    const ps_yaml *items;
    const size_t count = ps_yaml_items(node, &items);
    PS_TRY(check_filled(context, node));
    for (size_t i = 0; i < count; i++) {
        const char *pattern;
        PS_TRY(ps_yaml_text(context, &items[i], &pattern));
        PS_TRY(ps_error_locate(context, ps_reading_glob(context, reading, pattern, paths),
                               items[i].file, items[i].line));
    }
    return PANSCOPE_OK;
}

static panscope_status read_poses(panscope_context *context, ps_pool *pool, entry *self) {
    const ps_yaml *yaw = ps_yaml_get(self->node, "yaw"), *seat = ps_yaml_get(self->node, "seat");
    const ps_yaml *yaws, *seats;
    const size_t yaw_count = ps_yaml_items(yaw, &yaws);
    size_t seat_count = ps_yaml_items(seat, &seats);
    if (seat_count && seats[0].kind != PS_YAML_LIST && !strchr(seats[0].text, ',')) {
        seats = seat;
        seat_count = 1;
    }
    self->yaw_count = ps_max(yaw_count, 1);
    self->seat_count = ps_max(seat_count, 1);
    PS_NEW(context, pool, self->yaws_deg, self->yaw_count);
    PS_NEW(context, pool, self->seats_m, self->seat_count);
    PS_TRY(check_filled(context, yaw));
    PS_TRY(check_filled(context, seat));
    for (size_t i = 0; i < yaw_count; i++)
        PS_TRY(ps_yaml_number(context, &yaws[i], -3600, 3600, &self->yaws_deg[i]));
    for (size_t i = 0; i < seat_count; i++)
        PS_TRY(ps_read_pair(context, &seats[i], 1000, self->seats_m[i]));
    return PANSCOPE_OK;
}

static panscope_status read_entry(panscope_context *context, ps_pool *pool, ps_reading *reading,
                                  entry *self) {
    const ps_yaml *node = self->node;
    panscope_listener_options *options = &self->options;
    panscope_listener_defaults(options, sizeof *options);
    options->seed = reading->study->seed;
    PS_TRY(ps_reading_keys(
        context, reading, node,
        PS_WORDS("hrtf", "brir", "room", "interpolation", "swap_ears", "yaw", "seat", "name")));
    size_t interpolation = 0;
    PS_KEEP(context, reading, 0, ps_yaml_text(context, ps_yaml_get(node, "name"), &self->name));
    PS_KEEP(context, reading, 0, ps_yaml_text(context, ps_yaml_get(node, "room"), &options->room));
    PS_KEEP(context, reading, 0,
            ps_yaml_bool(context, ps_yaml_get(node, "swap_ears"), &options->swap_ears));
    PS_KEEP(context, reading, 0,
            ps_yaml_choice(context, ps_yaml_get(node, "interpolation"),
                           PS_WORDS("aligned", "nearest"), &interpolation));
    options->interpolation = (panscope_interpolation)interpolation;
    const panscope_status poses = read_poses(context, pool, self);
    PS_KEEP(context, reading, 0, poses);
    if (poses != PANSCOPE_OK)
        self->yaw_count = self->seat_count = 1;
    const ps_yaml *hrtf = ps_yaml_get(node, "hrtf"), *brir = ps_yaml_get(node, "brir");
    if (node->kind == PS_YAML_NULL)
        return PS_BAD_NODE(context, node, "this listener is empty; write {} for the KEMAR set");
    if (node->kind != PS_YAML_MAP)
        *(ps_path_ends(node->text, ".csv") ? &brir : &hrtf) = node;
    PS_TRY(read_files(context, reading, hrtf, &self->hrtfs));
    PS_TRY(read_files(context, reading, brir, &self->brirs));
    if (self->brirs.count && options->room)
        return PS_BAD_NODE(context, node, "a listener has 'brir' or 'room', not both");
    return PANSCOPE_OK;
}

static size_t head_count(const entry *self) {
    return ps_max(self->hrtfs.count, 1) * ps_max(self->brirs.count, 1);
}

static panscope_listener_options head_options(const entry *self, size_t index) {
    panscope_listener_options options = self->options;
    const size_t brirs = ps_max(self->brirs.count, 1);
    options.hrtf = self->hrtfs.count ? self->hrtfs.items[index / brirs] : NULL;
    options.brir = self->brirs.count ? self->brirs.items[index % brirs] : NULL;
    options.yaw_deg = self->yaws_deg[0];
    options.seat_x_m = self->seats_m[0][0];
    options.seat_y_m = self->seats_m[0][1];
    return options;
}

/* A list of BRIRs is known by its folder, as in "studio/set.csv". */
static const char *short_name(const char *path) {
    const char *name = ps_path_name(path);
    if (name > path && (!*name || ps_path_ends(name, ".csv")))
        for (name--; name > path && name[-1] != '/';)
            name--;
    return name;
}

/* The short form has the name of the main file; the long form tells any two sets of files apart. */
static void describe(ps_text *text, const ps_reading *reading, const entry *self, size_t index,
                     bool is_long) {
    const panscope_listener_options options = head_options(self, index);
    ps_text_clear(text);
    if (self->name) {
        ps_text_add(text, self->name);
        if (head_count(self) == 1)
            return;
        ps_text_add(text, " ");
    }
    const char *main = options.brir ? options.brir : options.hrtf;
    const char *path = main ? ps_reading_shown(reading, main) : "KEMAR";
    ps_text_add(text, is_long ? path : short_name(path));
    if (is_long && options.brir && options.hrtf)
        ps_text_print(text, " with %s", ps_reading_shown(reading, options.hrtf));
    if (options.room)
        ps_text_print(text, " in %s", options.room);
    ps_text_add(text, options.interpolation == PANSCOPE_INTERPOLATE_NEAREST ? " nearest" : "");
    ps_text_add(text, options.swap_ears ? " swapped" : "");
}

/* Notes under each short name the long one, or null once it stands for several. */
static panscope_status note_names(panscope_context *context, const ps_reading *reading,
                                  const entry *self, json_t *meanings) {
    PS_TEXT(brief);
    PS_TEXT(full);
    for (size_t i = 0; i < head_count(self); i++) {
        describe(&brief, reading, self, i, false);
        describe(&full, reading, self, i, true);
        PS_TRY(ps_text_check(context, &brief));
        PS_TRY(ps_text_check(context, &full));
        const json_t *known = json_object_get(meanings, brief.data);
        const bool is_one =
            !known || (json_is_string(known) && strcmp(json_string_value(known), full.data) == 0);
        if (json_object_set_new_nocheck(meanings, brief.data,
                                        is_one ? json_string_nocheck(full.data) : json_null()) != 0)
            return PS_NO_MEMORY(context);
    }
    return PANSCOPE_OK;
}

static panscope_status add_pose(panscope_context *context, ps_reading *reading, const char *head,
                                ps_item item) {
    const double *seat_m = item.listener.seat_m;
    PS_TEXT(pose);
    PS_TEXT(name);
    PS_TEXT(words);
    if (item.listener.yaw_deg != 0)
        ps_text_print(&pose, " yaw %.10g", item.listener.yaw_deg);
    if (seat_m[0] != 0 || seat_m[1] != 0)
        ps_text_print(&pose, " seat %.10g/%.10g", seat_m[0], seat_m[1]);
    ps_text_print(&name, "%s%s", head, ps_text_string(&pose));
    for (const char *at = head; *at; at++) {
        at += strncmp(at, ".sofa", 5) == 0 ? 5 : (strncmp(at, ".csv", 4) == 0 ? 4 : 0);
        if (!*at)
            break;
        ps_text_append(&words, at, 1);
    }
    name.failed |= pose.failed || words.failed;
    PS_TRY(ps_text_check(context, &name));
    item.name = name.data;
    return ps_reading_add(context, reading, PS_LISTENERS, item, ps_text_string(&words),
                          ps_text_string(&pose), NULL);
}

static panscope_status add_head(panscope_context *context, ps_reading *reading, const entry *self,
                                size_t index, const json_t *meanings) {
    ps_study *study = reading->study;
    PS_TEXT(name);
    describe(&name, reading, self, index, false);
    if (json_is_null(json_object_get(meanings, ps_text_string(&name))))
        describe(&name, reading, self, index, true);
    PS_TRY(ps_text_check(context, &name));
    PS_RESERVE(context, study->pool, study->heads, study->head_count, study->head_capacity);
    ps_study_head *head = &study->heads[study->head_count];
    *head = (ps_study_head){.options = head_options(self, index),
                            .line = self->node->line,
                            .first_listener = study->lists[PS_LISTENERS].count};
    const ps_acoustics room = head->options.room ? PS_SIMULATED_ROOM : PS_FREE_FIELD;
    ps_item item = {.kind = (int)(head->options.brir ? PS_MEASURED_ROOM : room),
                    .line = head->line,
                    .listener.head = study->head_count++};
    for (size_t pose = 0; pose < self->seat_count * self->yaw_count; pose++) {
        item.listener.yaw_deg = self->yaws_deg[pose % self->yaw_count];
        memcpy(item.listener.seat_m, self->seats_m[pose / self->yaw_count], 2 * sizeof(double));
        PS_TRY(add_pose(context, reading, name.data, item));
        head->listener_count++;
    }
    return PANSCOPE_OK;
}

panscope_status ps_read_listeners(panscope_context *context, ps_reading *reading) {
    PS_SCRATCH(pool);
    const ps_yaml *nodes, *list = ps_yaml_get(reading->root, "listeners");
    const ps_yaml kemar = {.kind = PS_YAML_MAP, .line = reading->root->line};
    size_t count = ps_yaml_items(list, &nodes);
    if (list && count == 0)
        PS_KEEP(context, reading, 0,
                PS_BAD_NODE(context, list, "'listeners' is empty; leave it out for the KEMAR set"));
    if (!list) {
        nodes = &kemar;
        count = 1;
    }
    entry *entries;
    json_t *meanings = json_object();
    PS_TRY(ps_json_own(context, &pool, meanings));
    PS_NEW(context, &pool, entries, count);
    size_t good = 0;
    for (size_t i = 0; i < count; i++) {
        entries[good] = (entry){.node = &nodes[i]};
        const panscope_status status = read_entry(context, &pool, reading, &entries[good]);
        PS_KEEP(context, reading, nodes[i].line, status);
        if (status == PANSCOPE_OK)
            PS_TRY(note_names(context, reading, &entries[good++], meanings));
    }
    for (size_t i = 0; i < good; i++)
        for (size_t head = 0; head < head_count(&entries[i]); head++)
            PS_KEEP(context, reading, entries[i].node->line,
                    add_head(context, reading, &entries[i], head, meanings));
    return PANSCOPE_OK;
}
