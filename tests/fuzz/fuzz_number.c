/* Fuzzes the parsing and printing of numbers. */
#include "tests/support/parsers.h"

FUZZ_TARGET(check_number)
