#include "reports/mushra.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CONDITIONS = 12, LONGEST_S = 12 };

static bool has_too_many(const ps_mushra *test) {
    return test->sounds_per_trial - 1 > MOST_CONDITIONS;
}

void ps_mushra_check(panscope_context *context, const ps_mushra *test) {
    if (!test->is_paired && has_too_many(test))
        ps_warn(context, "not-strict",
                "a trial has %zu conditions and anchors, and webMUSHRA allows %d; it is told not "
                "to check",
                test->sounds_per_trial - 1, MOST_CONDITIONS);
    if (!test->is_paired && test->longest_s > LONGEST_S)
        ps_warn(context, "not-strict",
                "a trial lasts %.1f s, and BS.1534 advises at most %d s; webMUSHRA is told not to "
                "check, or give the signal a 'duration'",
                test->longest_s, LONGEST_S);
}

/* A quoted scalar. webMUSHRA's parser reads escapes right only in ASCII, and is no full YAML
 * parser, so all that could end a value early is escaped. */
static void add_scalar(ps_text *text, const char *string, bool is_markup) {
    PS_TEXT(mended);
    (is_markup ? ps_text_markup : ps_text_utf8)(&mended, string);
    text->failed |= mended.failed;
    ps_text_add(text, "\"");
    for (const char *at = ps_text_string(&mended); *at; at++) {
        if (*at == '\n' && is_markup)
            ps_text_add(text, "<br>");
        else if (strchr("\"\\#:\n\t", *at))
            ps_text_print(text, "\\x%02x", (unsigned)*at);
        else
            ps_text_append(text, at, 1);
    }
    ps_text_add(text, "\"\n");
}

static int compare_ids(const void *a, const void *b) {
    return strcmp(((const ps_mushra_sound *)a)->id, ((const ps_mushra_sound *)b)->id);
}

/* In the order of their names: that of the study would unblind them. */
static void add_stimuli(ps_text *text, const ps_mushra_sound *sounds, size_t count) {
    PS_TEXT(copy);
    ps_text_append(&copy, (const char *)sounds, count * sizeof *sounds);
    text->failed |= copy.failed;
    if (copy.failed)
        return;
    ps_mushra_sound *sorted = (void *)copy.data;
    qsort(sorted, count, sizeof *sorted, compare_ids);
    ps_text_add(text, "      stimuli:\n");
    for (size_t i = 0; i < count; i++)
        ps_text_print(text, "        %s: %s\n", sorted[i].id, sorted[i].file);
}

static const char *instructions_of(const ps_mushra *test) {
    if (test->instructions)
        return test->instructions;
    return test->is_paired ? "One of A and B is the reference. Listen to all three, and choose it."
                           : "Rate how close each sound is to the reference in position, motion, "
                             "width and timbre. One of them is the reference itself.";
}

static void add_trial(ps_text *text, const ps_mushra *test, size_t index) {
    const ps_mushra_sound *sounds = &test->sounds[index * test->sounds_per_trial];
    ps_text_print(text, "    - type: %s\n      id: %s\n      name: %s\n      content: ",
                  test->is_paired ? "paired_comparison" : "mushra", test->trial_ids[index],
                  test->is_paired ? "Comparison" : "Rating");
    add_scalar(text, instructions_of(test), true);
    ps_text_add(text, "      showWaveform: true\n      enableLooping: true\n");
    if (!test->is_paired)
        ps_text_print(text,
                      "      strict: %s\n      randomize: true\n      showConditionNames: false\n"
                      "      createAnchor35: false\n      createAnchor70: false\n",
                      has_too_many(test) || test->longest_s > LONGEST_S ? "false" : "true");
    ps_text_print(text, "      reference: %s\n", sounds->file);
    add_stimuli(text, sounds + 1, test->sounds_per_trial - 1);
}

void ps_mushra_config(ps_text *text, const ps_mushra *test) {
    ps_text_add(text, "testname: ");
    add_scalar(text, test->title, false);
    ps_text_print(text,
                  "testId: \"%s\"\n"
                  "bufferSize: 2048\n"
                  "stopOnErrors: true\n"
                  "showButtonPreviousPage: true\n"
                  "remoteService: service/write.php\n"
                  "pages:\n"
                  "  - type: volume\n"
                  "    id: volume\n"
                  "    name: Volume\n"
                  "    content: %s, set a comfortable level, and keep it for the whole test.\n"
                  "    stimulus: %s\n"
                  "    defaultVolume: 1.0\n"
                  "  -\n"
                  "    - random\n",
                  test->id,
                  test->is_feeds ? "Sit at the centre of the loudspeakers"
                                 : "Put on the headphones",
                  test->sounds->file);
    for (size_t i = 0; i < test->trial_count; i++)
        add_trial(text, test, i);
    /* The results of paired comparisons do not say whose they are unless this asks. */
    ps_text_add(text, "  - type: finish\n"
                      "    name: Thank you\n"
                      "    content: Enter your participant code, and send your results.\n"
                      "    showResults: false\n"
                      "    writeResults: true\n"
                      "    questionnaire:\n"
                      "      - type: text\n"
                      "        name: participant\n"
                      "        label: Participant\n");
}
