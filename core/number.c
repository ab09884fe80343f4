#include "core/number.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* glibc hands out one static object for "C", so this neither allocates nor fails. */
static locale_t c_locale(void) {
    return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

bool ps_parse_number(const char *text, double *value) {
    static const char minus[] = "\xe2\x88\x92";
    char plain[128];
    size_t length = 0;
    while (*text) {
        const bool is_minus = strncmp(text, minus, sizeof minus - 1) == 0;
        if (length + 1 == sizeof plain || !(is_minus || strchr("0123456789+-.eE", *text)))
            return false;
        plain[length++] = is_minus ? (char)'-' : *text;
        text += is_minus ? sizeof minus - 1 : 1;
    }
    plain[length] = '\0';
    char *end;
    const double parsed = strtod_l(plain, &end, c_locale());
    if (length == 0 || *end || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}

size_t ps_vformat(char *buffer, size_t size, const char *format, va_list arguments) {
    locale_t previous = uselocale(c_locale());
    const int length = vsnprintf(buffer, size, format, arguments);
    uselocale(previous);
    return length < 0 ? 0 : (size_t)length;
}

size_t ps_format(char *buffer, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t length = ps_vformat(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

char *ps_format_fixed(char *buffer, double value, int decimals) {
    static const double powers[] = {1,   1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                    1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
    if (isnan(value))
        return buffer;
    const double scaled = fabs(value) * powers[decimals] + 0.5;
    if (scaled >= 1e15)
        return buffer + ps_format(buffer, PS_FIXED_SIZE, "%.15g", value);
    uint64_t digits = (uint64_t)(int64_t)scaled;
    if (value < 0 && digits)
        *buffer++ = '-';
    int whole = 1;
    for (uint64_t limit = 10 * (uint64_t)powers[decimals]; digits >= limit; limit *= 10)
        whole++;
    char *const end = buffer + whole + decimals + (decimals > 0);
    char *cursor = end;
    for (int i = 0; i < decimals; i++, digits /= 10)
        *--cursor = (char)('0' + digits % 10);
    if (decimals > 0)
        *--cursor = '.';
    for (; cursor > buffer; digits /= 10)
        *--cursor = (char)('0' + digits % 10);
    return end;
}
