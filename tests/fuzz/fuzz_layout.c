/* Fuzzes all formats of layout. */
#include "tests/support/parsers.h"

FUZZ_TARGET(check_layout)
