#include "daemon/commands/options.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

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
    if (option->type == OPTION_CHOICE)
        return names_find(option->choices, text, "value", option->value, error);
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

/* `word` is the argument as it was typed. The option is looked up by that, since getopt_long would
 * take an abbreviation, which a later option could make ambiguous, and suggests no names. */
static bool take_option(const struct command_line *line, const char *word, const char *value,
                        struct error *error)
{
    char *name = must(strndup(word, strcspn(word, "=")));
    size_t index;
    const bool ok =
        names_find(NAMES_IN(line->options, line->option_count), name, "option", &index, error) &&
        (set(&line->options[index], value, error) || WITHIN(error, "%s", name));
    free(name);
    return ok;
}

static bool take_operand(const struct command_line *line, const char *word, const char **operand,
                         struct error *error)
{
    if (*operand || !line->operand_name)
        return FAIL(error, ERROR_INVALID, "unexpected argument \"%s\"; see --help", word);
    *operand = word;
    return true;
}

bool options_parse(const struct command_line *line, char **arguments, const char **operand,
                   struct error *error)
{
    enum { OPERAND = 1 }; /* what getopt_long returns for one, when its letters start with "-" */
    struct option *known = allocate(line->option_count + 2, sizeof *known);
    known[0] = (struct option){"help", no_argument, NULL, 'h'};
    for (size_t i = 0; i < line->option_count; i++)
        known[i + 1] =
            (struct option){line->options[i].name + strlen("--"), required_argument, NULL, 0};
    int count = 0;
    while (arguments[count])
        count++;
    *operand = NULL;
    bool ok = true;
    for (int at = 1, found; ok && (found = getopt_long(count, arguments, "-:h", known, NULL)) != -1;
         at = optind) {
        if (found == 'h') {
            print_help(line);
            free(known);
            exit(EXIT_SUCCESS);
        }
        ok = found == OPERAND ? take_operand(line, optarg, operand, error)
                              : take_option(line, arguments[at], found ? NULL : optarg, error);
    }
    free(known);
    while (ok && optind < count) /* those after "--" */
        ok = take_operand(line, arguments[optind++], operand, error);
    return ok && (*operand || !line->operand_name ||
                  FAIL(error, ERROR_INVALID, "%s is missing; see --help", line->operand_name));
}
