#include "schema/table/fit_list.h"

#include "engine/base/memory.h"

const char *fit_role_name(enum fit_role role)
{
    static const char *const names[] = {"L", "value", "error"};
    return names[role];
}

bool fit_list_set(struct fit_list *list, size_t index, enum fit_role role, double number,
                  struct span text, struct error *error)
{
    if (index >= FIT_MAX_POINTS)
        return FAIL(error, ERROR_TOO_LARGE, "a fit takes at most %d points", FIT_MAX_POINTS);
    if (role != FIT_VALUE && number <= 0)
        return FAIL(error, ERROR_INVALID, "%s must be positive, but is %s in \"%s\"",
                    role == FIT_SIZE ? "L" : "the error", number < 0 ? "negative" : "zero",
                    EXCERPT(text));
    struct fit_point *point = &list->points[index];
    double *const slots[] = {&point->size, &point->value, &point->error};
    *slots[role] = number;
    list->count = MAX(list->count, index + 1);
    return true;
}
