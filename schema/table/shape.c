#include "schema/table/shape.h"

#include <math.h>

#include "schema/table/number.h"

#define MAX_VOTES 200

/* How one line reads with one separator. */
struct vote {
    struct text_line line;
    char separator;
    size_t count;
    size_t used;
    size_t filled;
    size_t numbers;
    double first; /* the number in the first cell, or NaN */
};

struct poll {
    size_t count;
    struct vote votes[MAX_VOTES];
};

static struct vote read_with(const struct text_line *line, char separator, bool pairs)
{
    struct row row;
    row_split(line->content, separator, pairs, &row);
    struct number first;
    const bool has_first = number_read(row_text(&row, 0), &first) == NUMBER_OK;
    return (struct vote){*line,
                         separator,
                         row.count,
                         row.used,
                         row.filled,
                         row_count_if(&row, number_is_spelled),
                         has_first ? first.value : NAN};
}

static bool is_all_numbers(const struct vote *vote)
{
    return vote->numbers > 0 && vote->numbers == vote->filled;
}

static bool has_larger_share(const struct vote *a, const struct vote *b)
{
    return b->numbers == 0 ? a->numbers > 0 : a->numbers * b->filled > b->numbers * a->filled;
}

/* The reading in which the largest share of the cells are numbers. */
static struct vote read_best(const struct text_line *line, bool pairs)
{
    struct vote whole = read_with(line, SEPARATOR_NONE, pairs);
    struct vote best = {0};
    for (const char *separator = SEPARATORS; *separator; separator++) {
        struct vote vote = read_with(line, *separator, pairs);
        if (vote.count > whole.count && has_larger_share(&vote, &best))
            best = vote;
    }
    return has_larger_share(&whole, &best) ? whole : best;
}

static void collect(struct lines lines, char stated, bool pairs, struct poll *poll)
{
    poll->count = 0;
    const char *origin = lines.rest.start;
    struct text_line line;
    while (poll->count < MAX_VOTES && lines_next_filled(&lines, &line) &&
           line.content.start - origin < SHAPE_WINDOW) {
        struct vote vote = stated ? read_with(&line, stated, pairs) : read_best(&line, pairs);
        if (vote.numbers == 0)
            continue;
        /* Rows of numbers alone outrank any number of settings such as "K = 0.44" above them. */
        if (poll->count > 0 && is_all_numbers(&vote) && !is_all_numbers(&poll->votes[0]))
            poll->count = 0;
        if (poll->count == 0 || is_all_numbers(&vote) || !is_all_numbers(&poll->votes[0]))
            poll->votes[poll->count++] = vote;
    }
}

static bool agree(const struct vote *a, const struct vote *b)
{
    return a->separator == b->separator && a->used == b->used && a->filled == b->filled &&
           a->numbers == b->numbers;
}

/* The first of the votes that account for the most numbers. */
static const struct vote *winner(const struct poll *poll)
{
    size_t best = 0;
    size_t best_support = 0;
    for (size_t i = 0; i < poll->count; i++) {
        size_t support = 0;
        for (size_t j = i; j < poll->count; j++)
            support += agree(&poll->votes[i], &poll->votes[j]) ? poll->votes[j].numbers : 0;
        if (support > best_support) {
            best = i;
            best_support = support;
        }
    }
    return &poll->votes[best];
}

/* Tabs that only line up the columns differ in number from row to row, or alternate with spaces.
 * Tabs around an empty cell do not. */
static bool tabs_are_padding(const struct poll *poll, const struct vote *typical)
{
    bool irregular = false;
    for (size_t i = 0; i < poll->count; i++) {
        const struct vote *vote = &poll->votes[i];
        if (!is_all_numbers(vote) || vote->filled != typical->filled)
            return false;
        irregular |= vote->separator != '\t' || vote->count != typical->count;
    }
    return irregular;
}

/* The first line like "1,5", provided that every line reads as one number. */
static const struct text_line *find_ambiguous_comma(const struct poll *poll)
{
    const struct text_line *found = NULL;
    for (size_t i = 0; i < poll->count; i++) {
        const struct vote *vote = &poll->votes[i];
        if (!number_is_spelled(span_trim(vote->line.content)))
            return NULL;
        if (!found && vote->separator == ',')
            found = &vote->line;
    }
    return found;
}

bool shape_find(struct lines lines, char stated, bool pairs, struct shape *out)
{
    struct poll poll;
    collect(lines, stated, pairs, &poll);
    if (poll.count == 0)
        return false;
    const struct vote *typical = winner(&poll);
    char separator = typical->separator;
    if (!stated && separator == '\t' && tabs_are_padding(&poll, typical))
        separator = SEPARATOR_SPACE;
    const struct text_line *ambiguous = stated || pairs ? NULL : find_ambiguous_comma(&poll);

    bool counts_up = typical->first == 0 || typical->first == 1;
    out->support = 0;
    for (const struct vote *vote = typical; vote < poll.votes + poll.count; vote++)
        if (agree(vote, typical))
            counts_up &= vote->first == typical->first + (double)out->support++;
    const struct span content = span_trim(typical->line.content);
    out->is_numbered =
        (counts_up && out->support > 2) || (*content.start == '"' && content.end[-1] != '"');
    out->pairs = pairs;
    out->comma_is_ambiguous = ambiguous != NULL;
    out->line = ambiguous ? *ambiguous : typical->line;
    shape_set_separator(out, (char)(ambiguous ? ',' : separator));
    return true;
}

void shape_set_separator(struct shape *shape, char separator)
{
    shape->separator = separator;
    row_split(shape->line.content, separator, shape->pairs, &shape->row);
    shape->numbers = row_count_if(&shape->row, number_is_spelled);
}
