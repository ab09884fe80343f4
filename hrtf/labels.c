#include "hrtf/labels.h"

#include <string.h>

static bool is_separator(char letter) {
    return letter && strchr("_-. ()[]", letter);
}

static bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static size_t stem_length(const char *name) {
    return (size_t)(strrchr(name, '.') - name);
}

ps_name_affixes ps_common_affixes(const ps_strings *names) {
    const char *first = names->items[0];
    const size_t length = stem_length(first);
    size_t prefix = length, suffix = length, shortest = length;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        const size_t end = stem_length(name);
        size_t same = 0;
        while (same < ps_min(prefix, end) && name[same] == first[same])
            same++;
        prefix = same;
        for (same = 0; same < ps_min(suffix, end); same++)
            if (name[end - 1 - same] != first[length - 1 - same])
                break;
        suffix = same;
        shortest = ps_min(shortest, end);
    }
    while (prefix > 0 && (prefix >= shortest || !is_separator(first[prefix - 1])))
        prefix--;
    while (suffix > 0 && (prefix + suffix >= shortest || !is_separator(first[length - suffix])))
        suffix--;
    return (ps_name_affixes){prefix, suffix};
}

/* The nominal elevations of BS.2051 and of CICP. In a pattern, s is the side and d a digit. */
static const struct {
    const char *layer, *rest;
    double elevation_deg;
} patterns[] = {
    {"UH", "sddd", 45},    {"B", "sddd", -30},     {"M", "sddd", 0},     {"U", "sddd", 30},
    {"T", "sddd", 90},     {"CH_L_", "sddd", -15}, {"CH_M_", "sddd", 0}, {"CH_U_", "sddd", 35},
    {"CH_L_", "ddd", -15}, {"CH_M_", "ddd", 0},    {"CH_U_", "ddd", 35}, {"CH_T_", "ddd", 90},
};

/* The length of pattern `index` if `text` starts with it, else 0. */
static size_t match(const char *text, size_t index, double *azimuth_deg) {
    size_t length = strlen(patterns[index].layer);
    if (strncasecmp(text, patterns[index].layer, length) != 0)
        return 0;
    const char *sides = length > 2 ? "LlRr" : "++--";
    double sign = 1, angle_deg = 0;
    for (const char *part = patterns[index].rest; *part; part++) {
        const char letter = text[length++], *side = letter ? strchr(sides, letter) : NULL;
        if (*part == 's' ? !side : !is_digit(letter))
            return 0;
        if (*part == 's')
            sign = side - sides < 2 ? 1 : -1;
        else
            angle_deg = 10 * angle_deg + (letter - '0');
    }
    *azimuth_deg = sign * angle_deg;
    return is_digit(text[length]) || angle_deg > 180 ? 0 : length;
}

ps_name_label ps_label_in_name(const char *name, const ps_name_affixes *common) {
    /* A label stands apart from the word before it, or else starts with a capital: "roomM+030". */
    for (const char *start = name; *start; start++) {
        const bool is_capital = *start >= 'A' && *start <= 'Z';
        const bool is_apart = start == name || is_separator(start[-1]) ||
                              (is_capital && !(start[-1] >= 'A' && start[-1] <= 'Z'));
        for (size_t i = 0; is_apart && i < PS_COUNT(patterns); i++) {
            double azimuth_deg;
            const size_t length = match(start, i, &azimuth_deg);
            if (length > 0)
                return (ps_name_label){start, length,
                                       ps_direction(azimuth_deg, patterns[i].elevation_deg)};
        }
    }
    return (ps_name_label){.start = name + common->prefix,
                           .length = stem_length(name) - common->prefix - common->suffix};
}
