#include "schema/table/role_names.h"

#define WORD_BREAKS " _-.()[]/"

static const char *const names[ROLE_COUNT][CERTAIN + 1][16] = {
    [ROLE_SIZE][CERTAIN] = {"L", "size", "lattice size", "lattice_size", "system size",
                            "system_size"},
    [ROLE_SIZE][LIKELY] = {"length", "x"},
    [ROLE_SIZE][POSSIBLE] = {"N", "Lx", "Nx", "Ns", "side", "width"},
    [ROLE_COUPLING][CERTAIN] = {"T", "temp", "temperature", "kT", "beta", "β", "coupling"},
    [ROLE_COUPLING][LIKELY] = {"J", "K", "h", "g", "p", "q", "field", "kappa", "lambda", "mu"},
    [ROLE_VALUE][CERTAIN] = {"value", "values"},
    [ROLE_VALUE][LIKELY] = {"val", "y", "mean", "average", "estimate"},
    [ROLE_ERROR][CERTAIN] = {"±", "+-", "+/-", "yerr"},
    [ROLE_ERROR][LIKELY] = {"sigma", "σ", "std", "stdev", "stddev", "sd", "se", "sem", "dy"},
    /* These may also be the first word of several: "std dev", "delta m". */
    [ROLE_ERROR][POSSIBLE] = {"d", "delta", "Δ", "δ", "sigma", "σ", "sig", "std", "standard", "dev",
                              "errs", "errorbar"},
};

/* One of these anywhere in a name makes it an error: "chi_err", "std. error". */
static const char *const error_words[] = {
    "error", "errors", "err", "stderr", "uncertainty", "unc", NULL,
};

/* With the name of another column, these name its error: "dchi", "chi_std". */
static const char *const error_affixes[] = {
    "d", "delta", "Δ", "δ", "σ", "std", "sd", "se", "sem", "err", "error", "stderr", NULL,
};

static const char *const bookkeeping_words[] = {
    "n",       "seed",  "run",     "job",    "id",    "index", "unnamed:",
    "replica", "count", "samples", "sweeps", "steps", NULL,
};
static const char *const percent_words[] = {"%",      "%err",    "%error", "err%",
                                            "error%", "percent", "pct",    NULL};
static const char *const relative_words[] = {"rel", "relative", "relerr", "fractional", NULL};

static bool has_word(struct span name, const char *const *words)
{
    while (!span_is_empty(name))
        if (span_is_one_of(span_take_token(&name, WORD_BREAKS), words))
            return true;
    return false;
}

static bool is_error_affix(struct span text)
{
    const struct span word = span_take_token(&text, WORD_BREAKS);
    return span_is_empty(span_take_token(&text, WORD_BREAKS)) &&
           span_is_one_of(word, error_affixes);
}

static bool names_error_of(struct span name, struct span other)
{
    size_t length = span_length(other);
    if (length == 0 || length >= span_length(name))
        return false;
    if (name.end[-1] == ')' && other.end[-1] != ')')
        name.end--;
    const char *head_end = name.start + length;
    const char *tail = name.end - length;
    return (span_equals((struct span){name.start, head_end}, other) &&
            is_error_affix((struct span){head_end, name.end})) ||
           (span_equals((struct span){tail, name.end}, other) &&
            is_error_affix((struct span){name.start, tail}));
}

static enum certainty judge_name(struct span name, enum role role)
{
    if (has_word(name, error_words))
        return role == ROLE_ERROR ? CERTAIN : UNRELATED;
    struct span bare = span_trim(span_take_token(&name, "([")); /* "L (sites)" gives "L" */
    for (enum certainty certainty = CERTAIN; certainty > POSSIBLE; certainty--)
        if (span_is_one_of(bare, names[role][certainty]))
            return certainty;
    return span_is_one_of(span_take_token(&bare, WORD_BREAKS), names[role][POSSIBLE]) ? POSSIBLE
                                                                                      : UNRELATED;
}

bool role_is_known(struct span name)
{
    return judge_name(name, ROLE_SIZE) == CERTAIN || judge_name(name, ROLE_VALUE) == CERTAIN ||
           judge_name(name, ROLE_ERROR) == CERTAIN;
}

enum certainty role_judge(const struct frame *frame, const struct frame_column *column,
                          enum role role)
{
    const struct span name = span_of(column->name);
    const enum certainty by_name = judge_name(name, role);
    if (column->part != CELL_WHOLE) {
        const enum role written = column->part == CELL_VALUE ? ROLE_VALUE : ROLE_ERROR;
        return role == written || (role == ROLE_SIZE && by_name == CERTAIN) ? CERTAIN : UNRELATED;
    }
    for (size_t i = 0; i < frame->column_count; i++) {
        const struct span other = span_of(frame->columns[i].name);
        if (role == ROLE_ERROR && names_error_of(name, other))
            return CERTAIN;
        if ((role == ROLE_VALUE || role == ROLE_COUPLING) && names_error_of(other, name))
            return role == ROLE_VALUE ? CERTAIN : UNRELATED;
    }
    return by_name;
}

bool role_is_bookkeeping(const struct frame_column *column)
{
    return has_word(span_of(column->name), bookkeeping_words);
}

double role_error_share(const struct frame_column *errors, const struct frame_column *values)
{
    const struct span name = span_of(errors->name);
    const bool is_relative = has_word(name, relative_words);
    /* If the value is in percent too, that is just the unit of both. */
    if (has_word(name, percent_words) &&
        (is_relative || !has_word(span_of(values->name), percent_words)))
        return 0.01;
    return is_relative ? 1 : 0;
}
