#include "daemon/commands/options.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "schema/json/read.h"

static void print_help(const struct command_line *line)
{
    printf("%s\n", line->usage);
    for (const struct option_entry *option = line->options;
         option < line->options + line->option_count; option++)
        printf("\n  %s %s\n      %s", option->name, option->placeholder, option->help);
    printf("\n");
}

static bool read_bytes(const char *text, uint64_t *out, struct error *error)
{
    static const char units[] = "KMGT";
    char *end;
    double size = strtod(text, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        size = ldexp(size, 10 * (int)(unit - units + 1));
        end++;
    }
    if ((*end && strcasecmp(end, "B") != 0 && strcasecmp(end, "iB") != 0) ||
        !(size >= 0x1p20 && size <= 0x1p52))
        return FAIL(error, ERROR_INVALID,
                    "must be a size of 1M or more, such as 512M or 16G, not \"%s\"", text);
    *out = (uint64_t)size;
    return true;
}

static bool set(const struct option_entry *option, const char *text, struct error *error)
{
    if (!text || !*text)
        return FAIL(error, ERROR_INVALID, "needs a value: %s", option->placeholder);
    if (option->type == OPTION_BYTES)
        return read_bytes(text, option->value, error);
    if (option->type == OPTION_LIST && (double)*option->count == option->most)
        return FAIL(error, ERROR_INVALID, "may be given at most %.0f times", option->most);
    if (option->type == OPTION_TEXT || option->type == OPTION_LIST) {
        ((const char **)option->value)[option->count ? (*option->count)++ : 0] = text;
        return true;
    }
    cJSON *value = json_from_word(text);
    bool ok = option->type == OPTION_INTEGER
                  ? json_read_integer(value, (int64_t)option->least, (int64_t)option->most,
                                      option->value, error)
                  : json_read_number(value, option->least, option->most, option->value, error);
    cJSON_Delete(value);
    return ok;
}

bool options_parse(const struct command_line *line, char **arguments, const char **operand,
                   struct error *error)
{
    *operand = NULL;
    for (const char *word; (word = *arguments++);) {
        if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            print_help(line);
            exit(EXIT_SUCCESS);
        }
        if (word[0] != '-' || !word[1]) {
            if (*operand || !line->operand_name)
                return FAIL(error, ERROR_INVALID, "unexpected argument \"%s\"; see --help", word);
            *operand = word;
            continue;
        }
        char name[64];
        const char *equals = word + strcspn(word, "=");
        size_t index;
        snprintf(name, sizeof name, "%.*s", (int)(equals - word), word);
        if (!names_find(NAMES_IN(line->options, line->option_count), name, "option", &index, error))
            return false;
        if (!set(&line->options[index], *equals ? equals + 1 : *arguments++, error))
            return WITHIN(error, "%s", name);
    }
    return *operand || !line->operand_name ||
           FAIL(error, ERROR_INVALID, "%s is missing; see --help", line->operand_name);
}
