/* Fuzzes the parser of name:key=value. */
#include "tests/support/parsers.h"

FUZZ_TARGET(check_spec)
