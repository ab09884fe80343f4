/* Fuzzes trajectory files. */
#include "tests/support/parsers.h"

FUZZ_TARGET(check_trajectory)
