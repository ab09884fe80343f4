/* The commands, in the order of the help. */
#include "cli.h"

#define COMMAND(name) extern const cli_command cli_##name##_command;
#include "commands.inc"
#undef COMMAND

#define COMMAND(name) &cli_##name##_command,
const cli_command *const cli_commands[] = {
#include "commands.inc"
    NULL};
