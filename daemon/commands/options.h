/* Command-line options, from a table that also gives their help. */
#pragma once

#include <stdint.h>

#include "schema/json/read.h"

enum option_type {
    OPTION_TEXT,    /* const char * */
    OPTION_LIST,    /* up to `most` of const char *, with their count */
    OPTION_CHOICE,  /* size_t, the place of a word among `choices` */
    OPTION_INTEGER, /* int64_t */
    OPTION_SECONDS, /* double */
    OPTION_BYTES,   /* uint64_t, written as 512M or 16G */
};

struct option_entry {
    const char *name;
    const char *placeholder;
    const char *help;
    enum option_type type;
    void *value;
    double least, most;
    size_t *count;
    struct names choices;
};

struct command_line {
    const char *usage; /* printed above the options */
    const struct option_entry *options;
    size_t option_count;
    const char *operand_name; /* NULL if the command takes none */
};

/* Takes "--name value" and "--name=value", with each name written in full. `arguments` starts with
 * the command's name and ends with NULL; texts and *operand point into it. --help prints the help
 * and exits. Only one thread may call this, and only once. */
bool options_parse(const struct command_line *line, char **arguments, const char **operand,
                   struct error *error);
