/* Fuzzes the decoding of text. */
#include "tests/support/parsers.h"

FUZZ_TARGET(check_decode)
