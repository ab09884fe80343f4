/* Fuzzes the table reader. */
#include "tests/support/parsers.h"

FUZZ_TARGET(check_table)
