/* Decides which columns of a table of points hold L, the coupling, the value and its error. */
#pragma once

#include "schema/table/role_names.h"

/* What a kind of table holds. Every kind has L, and ends with the value and its error. */
struct role_list {
    const char *purpose;     /* "a fit" */
    const char *description; /* "L, value and error" */
    size_t count;
    enum role roles[ROLE_COUNT]; /* in their usual order */
    size_t max_points;
};

struct role_choice {
    const struct role_list *list;
    const char *stated;                       /* ?columns=, or NULL */
    struct frame_column *columns[ROLE_COUNT]; /* NULL for a role that is not in the list */
    enum certainty certainty[ROLE_COUNT];
    bool is_guess; /* another reading would suit the names as well */
};

/* `context` is a struct role_choice, with only `list` and `stated` set. Sets the use of each
 * column. Fails, with the ?columns= that might be meant, unless every role finds a column. */
bool roles_choose(struct frame *frame, void *context, struct error *error);

/* The choice as "L,chi,3". It lasts until the end of the statement. */
#define REFERENCES(frame, choice) (roles_references(frame, choice).text)
struct references {
    char text[ROLE_COUNT * sizeof(struct excerpt)];
} roles_references(const struct frame *frame, const struct role_choice *choice);
