/* Fuzzes the YAML tree and its getters. */
#include "tests/support/parsers.h"

FUZZ_TARGET(check_yaml)
