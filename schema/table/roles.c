#include "schema/table/roles.h"

#include <stdio.h>

struct chooser {
    struct frame *frame;
    struct role_choice *choice;
    size_t count;
    struct frame_column *candidates[ROW_MAX_CELLS];
    bool is_unclear;
};

static bool is_taken(const struct role_choice *choice, const struct frame_column *column)
{
    for (enum role role = 0; role < ROLE_COUNT; role++)
        if (choice->columns[role] == column)
            return true;
    return false;
}

/* Remarks, what ?where= fixes, and the unnamed index that pandas and R write have no role. */
static void list_candidates(struct chooser *chooser)
{
    struct frame *frame = chooser->frame;
    size_t spare = frame->column_count - chooser->choice->list->count;
    for (size_t i = 0; i < frame->column_count; i++) {
        struct frame_column *column = &frame->columns[i];
        if (spare > 0 && (column->is_text || frame_is_row_index(frame, column) ||
                          (column->is_fixed && role_judge(frame, column, ROLE_SIZE) != CERTAIN)))
            spare--;
        else
            chooser->candidates[chooser->count++] = column;
    }
}

/* Gives the role to the first candidate, from `first` to before `end`, that suits it enough. */
static void claim(struct chooser *chooser, enum role role, enum certainty least, size_t first,
                  size_t end)
{
    struct role_choice *choice = chooser->choice;
    if (choice->columns[role])
        return;
    for (size_t i = first; i < end; i++) {
        struct frame_column *column = chooser->candidates[i];
        const enum certainty certainty = role_judge(chooser->frame, column, role);
        if (certainty < least || (least < CERTAIN && is_taken(choice, column)))
            continue;
        chooser->is_unclear |= choice->columns[role] || is_taken(choice, column);
        if (!choice->columns[role]) {
            choice->columns[role] = column;
            choice->certainty[role] = certainty;
        }
    }
}

/* The free columns that could be the value: those with a name, which does not say otherwise. */
static size_t count_values(const struct chooser *chooser, struct frame_column **last)
{
    size_t count = 0;
    for (size_t i = 0; i < chooser->count; i++) {
        struct frame_column *column = chooser->candidates[i];
        if (!is_taken(chooser->choice, column) && column->is_named &&
            !role_is_bookkeeping(column) &&
            role_judge(chooser->frame, column, ROLE_COUPLING) == UNRELATED) {
            *last = column;
            count++;
        }
    }
    return count;
}

/* The roles that are left take the columns that are left, in order. Returns how many there were. */
static size_t claim_remainder(struct chooser *chooser)
{
    struct role_choice *choice = chooser->choice;
    size_t count = 0, next = 0;
    for (size_t i = 0; i < choice->list->count; i++) {
        if (choice->columns[choice->list->roles[i]])
            continue;
        while (is_taken(choice, chooser->candidates[next]))
            next++;
        choice->columns[choice->list->roles[i]] = chooser->candidates[next];
        count++;
    }
    return count;
}

static void choose_by_name(struct chooser *chooser)
{
    struct role_choice *choice = chooser->choice;
    const enum role *roles = choice->list->roles;
    const size_t count = choice->list->count;
    const bool is_exact = chooser->count == count;
    for (size_t i = 0; i < count; i++)
        claim(chooser, roles[i], CERTAIN, 0, chooser->count);
    /* A faint name in its usual place outranks a better one elsewhere: "N X err". */
    for (size_t i = 0; is_exact && i < count; i++)
        claim(chooser, roles[i], POSSIBLE, i, i + 1);
    for (size_t i = 0; i < count; i++)
        claim(chooser, roles[i], LIKELY, 0, chooser->count);

    struct frame_column *value = NULL;
    const size_t values = is_exact ? 0 : count_values(chooser, &value);
    choice->is_guess = choice->certainty[ROLE_VALUE] == LIKELY && values > 0;
    if (values == 1 && !choice->columns[ROLE_VALUE]) {
        choice->columns[ROLE_VALUE] = value;
        choice->is_guess = choice->columns[ROLE_ERROR] != value + 1;
    }
    chooser->is_unclear |= !is_exact && !choice->columns[ROLE_VALUE];
    /* For the example in that refusal: an error usually follows its value. */
    struct frame_column *errors = choice->columns[ROLE_ERROR];
    if (!is_exact && !choice->columns[ROLE_VALUE] && errors && errors > chooser->frame->columns &&
        !is_taken(choice, errors - 1))
        choice->columns[ROLE_VALUE] = errors - 1;
    const size_t unnamed = claim_remainder(chooser);
    const bool is_in_order = choice->columns[ROLE_VALUE] == chooser->candidates[count - 2] &&
                             choice->columns[ROLE_ERROR] == chooser->candidates[count - 1];
    chooser->is_unclear |= is_exact ? unnamed > 1 && !is_in_order : unnamed > 0;
    for (size_t i = 0; i < count; i++)
        choice->is_guess |= unnamed > 0 && !is_in_order && choice->certainty[roles[i]] == LIKELY &&
                            choice->columns[roles[i]] != chooser->candidates[i];
}

static bool choose_as_stated(struct frame *frame, struct role_choice *choice, struct error *error)
{
    const struct role_list *list = choice->list;
    struct span rest = span_of(choice->stated);
    for (size_t i = 0; i < list->count; i++) {
        const enum role role = list->roles[i];
        struct frame_column *column = NULL, *value = choice->columns[ROLE_VALUE];
        if (!span_is_empty(rest) &&
            !(column = frame_find(frame, span_take_until(&rest, span_of(",")), "columns", error)))
            return false;
        if (value && value->part == CELL_VALUE && (!column || column == value))
            column = value + 1;
        if (!column || (role == ROLE_ERROR && !span_is_empty(rest)))
            return FAIL_FIELD(error, "columns", "%s needs %zu: %s, in that order", list->purpose,
                              list->count, list->description);
        if (is_taken(choice, column))
            return FAIL_FIELD(error, "columns", "names column %zu twice", column->position);
        choice->columns[role] = column;
        choice->certainty[role] = CERTAIN;
    }
    return true;
}

bool roles_choose(struct frame *frame, void *context, struct error *error)
{
    static const enum column_use uses[ROLE_COUNT] = {USE_NUMBER, USE_NUMBER, USE_VALUE, USE_ERROR};
    struct role_choice *choice = context;
    const struct role_list *list = choice->list;
    struct chooser chooser = {.frame = frame, .choice = choice};
    if (frame->column_count < list->count)
        return FAIL(error, ERROR_INVALID, "the table has %zu column%s, but %s needs %zu: %s",
                    frame->column_count, frame->column_count == 1 ? "" : "s", list->purpose,
                    list->count, list->description);
    if (!choice->stated) {
        list_candidates(&chooser);
        choose_by_name(&chooser);
    } else if (!choose_as_stated(frame, choice, error)) {
        return false;
    }
    if (chooser.is_unclear)
        return FAIL(error, ERROR_INVALID,
                    "it is not clear which of the %zu columns are %s; list them by name or "
                    "position, as in ?columns=%s",
                    frame->columns[frame->column_count - 1].position, list->description,
                    REFERENCES(frame, choice));
    for (size_t i = 0; i < frame->column_count; i++)
        frame->columns[i].use = USE_ANY;
    for (enum role role = 0; role < ROLE_COUNT; role++)
        if (choice->columns[role])
            choice->columns[role]->use = uses[role];
    return true;
}

struct references roles_references(const struct frame *frame, const struct role_choice *choice)
{
    struct references out;
    size_t used = 0;
    for (size_t i = 0; i < choice->list->count; i++) {
        const struct frame_column *column = choice->columns[choice->list->roles[i]];
        if (i == 0 || column->part != CELL_ERROR || column - 1 != choice->columns[ROLE_VALUE])
            used += (size_t)snprintf(out.text + used, sizeof out.text - used, "%s%s", i ? "," : "",
                                     REFERENCE(frame, column));
    }
    return out;
}
