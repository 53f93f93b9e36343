#include "schema/table/point_input.h"

#include <math.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "schema/table/doubts.h"
#include "schema/table/frame_read.h"

const struct role_list fit_roles = {
    "a fit", "L, value and error", 3, {ROLE_SIZE, ROLE_VALUE, ROLE_ERROR}, 1000,
};
const struct role_list collapse_roles = {
    "a collapse",
    "L, coupling, value and error",
    4,
    {ROLE_SIZE, ROLE_COUPLING, ROLE_VALUE, ROLE_ERROR},
    10000,
};

static bool check_positive(const struct point_input *input, size_t row, enum role role,
                           double number, struct error *error)
{
    return (number > 0 && isfinite(number)) ||
           FAIL(error, ERROR_INVALID, "%s: %s must be positive, but is %g",
                PLACE(input->frame, row), role == ROLE_SIZE ? "L" : "the error", number);
}

static bool are_same(const struct table_point *a, const struct table_point *b)
{
    return a->size == b->size && a->coupling == b->coupling && a->value == b->value &&
           a->error == b->error;
}

/* A copy is no second measurement, but would shrink the errors like one. */
static void drop_copies(struct point_input *input)
{
    struct table_point *points = input->points;
    size_t kept = 0, copy_row = 0, original_row = 0;
    for (size_t i = 0; i < input->count; i++) {
        size_t j = 0;
        while (j < kept && !are_same(&points[i], &points[j]))
            j++;
        if (j == kept) {
            points[kept++] = points[i];
        } else if (copy_row == 0) {
            copy_row = points[i].row;
            original_row = points[j].row;
        }
    }
    if (kept < input->count)
        doubt_add(&input->frame->doubts, WARNING_DUPLICATE_DATA,
                  "%s repeats %s; identical rows count once, so %zu of the %zu are left out",
                  PLACE(input->frame, copy_row), PLACE(input->frame, original_row),
                  input->count - kept, input->count);
    input->count = kept;
}

static bool collect(struct point_input *input, struct error *error)
{
    const struct role_list *list = input->choice.list;
    struct frame_column *const *columns = input->choice.columns;
    if (!frame_count_rows(input->frame, &input->count, error))
        return false;
    if (input->count > list->max_points)
        return FAIL(error, ERROR_TOO_LARGE, "%s: %s takes at most %zu points",
                    PLACE(input->frame, list->max_points), list->purpose, list->max_points);
    input->error_share = role_error_share(columns[ROLE_ERROR], columns[ROLE_VALUE]);
    input->points = allocate(input->count, sizeof *input->points);
    for (size_t row = 0; row < input->count; row++) {
        struct table_point *point = &input->points[row];
        *point = (struct table_point){
            columns[ROLE_SIZE]->values[row],
            columns[ROLE_COUPLING] ? columns[ROLE_COUPLING]->values[row] : 0,
            columns[ROLE_VALUE]->values[row], columns[ROLE_ERROR]->values[row], row};
        if (input->error_share > 0)
            point->error *= input->error_share * fabs(point->value);
        if (!check_positive(input, row, ROLE_SIZE, point->size, error) ||
            !check_positive(input, row, ROLE_ERROR, point->error, error))
            return false;
    }
    doubts_review(input->frame, &input->choice, input->count);
    drop_copies(input);
    return true;
}

bool point_input_read(const char *bytes, size_t size, const struct table_options *options,
                      const struct role_list *roles, struct point_input *out, struct error *error)
{
    *out = (struct point_input){.choice = {.list = roles, .stated = options->columns},
                                .frame = frame_create()};
    const struct frame_request request = {options, true, role_is_known, roles_choose, &out->choice};
    if (frame_read(bytes, size, &request, out->frame, error) && collect(out, error))
        return true;
    point_input_release(out);
    return false;
}

void point_input_release(struct point_input *input)
{
    free(input->points);
    frame_destroy(input->frame);
    *input = (struct point_input){0};
}
