/* The points of a fit from JSON. */
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/fit_list.h"
#include "schema/table/json_scan.h"

static const char *const wrapper_keys[] = {"points", "rows", "data"};

static const struct {
    const char *key;
    enum fit_role role;
} role_keys[] = {{"L", FIT_SIZE}, {"size", FIT_SIZE}, {"value", FIT_VALUE}, {"error", FIT_ERROR}};

/* One point, or the three columns. */
struct triple {
    struct fit_list *list;
    size_t index;       /* of the point */
    enum fit_role role; /* being read */
    bool seen[FIT_ROLE_COUNT];
    size_t lengths[FIT_ROLE_COUNT];
    bool wrapped; /* the document holds a list of points instead */
};

static bool select_role(struct triple *triple, const char *key, const char *alternatives,
                        struct error *error)
{
    for (size_t i = 0; i < LENGTH(role_keys); i++) {
        if (strcmp(key, role_keys[i].key) != 0)
            continue;
        triple->role = role_keys[i].role;
        if (triple->seen[triple->role])
            return FAIL(error, ERROR_INVALID, "%s is given twice", fit_role_name(triple->role));
        triple->seen[triple->role] = true;
        return true;
    }
    return FAIL(error, ERROR_INVALID, "unknown key; expected L (or size), value and error%s",
                alternatives);
}

static bool check_complete(const struct triple *triple, struct error *error)
{
    for (enum fit_role role = 0; role < FIT_ROLE_COUNT; role++)
        if (!triple->seen[role])
            return FAIL(error, ERROR_INVALID, "%s is missing; a point needs L, value and error",
                        fit_role_name(role));
    return true;
}

static bool read_number(struct json_scan *scan, const struct triple *triple, struct error *error)
{
    double number;
    return json_scan_number(scan, &number, error) &&
           fit_list_set(triple->list, triple->index, triple->role, number, scan->token, error);
}

static bool read_point_element(struct json_scan *scan, size_t index, void *context,
                               struct error *error)
{
    struct triple *triple = context;
    if (index >= FIT_ROLE_COUNT)
        return FAIL(error, ERROR_INVALID, "a point has only three numbers: [L, value, error]");
    triple->role = (enum fit_role)index;
    triple->seen[index] = true;
    return read_number(scan, triple, error);
}

static bool read_point_member(struct json_scan *scan, const char *key, void *context,
                              struct error *error)
{
    return select_role(context, key, "", error) && read_number(scan, context, error);
}

static bool read_point(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    struct triple triple = {.list = context, .index = index};
    bool ok = json_scan_sees(scan, "{") ? json_scan_object(scan, read_point_member, &triple, error)
                                        : json_scan_array(scan, read_point_element, &triple, error);
    return ok && check_complete(&triple, error);
}

static bool read_column_element(struct json_scan *scan, size_t index, void *context,
                                struct error *error)
{
    struct triple *triple = context;
    triple->index = index;
    triple->lengths[triple->role]++;
    return read_number(scan, triple, error);
}

static bool is_wrapper(const char *key)
{
    for (size_t i = 0; i < LENGTH(wrapper_keys); i++)
        if (strcmp(key, wrapper_keys[i]) == 0)
            return true;
    return false;
}

static bool read_document_member(struct json_scan *scan, const char *key, void *context,
                                 struct error *error)
{
    struct triple *triple = context;
    bool has_columns = triple->seen[FIT_SIZE] || triple->seen[FIT_VALUE] || triple->seen[FIT_ERROR];
    if (triple->wrapped || (has_columns && is_wrapper(key)))
        return FAIL(error, ERROR_INVALID,
                    "unexpected key; a list of points must be the only key of its object");
    triple->wrapped = is_wrapper(key);
    if (triple->wrapped)
        return json_scan_array(scan, read_point, triple->list, error);
    return select_role(triple, key, ", or one of points, rows and data", error) &&
           json_scan_array(scan, read_column_element, triple, error);
}

static bool read_document_object(struct json_scan *scan, struct fit_list *list, struct error *error)
{
    struct triple triple = {.list = list};
    if (!json_scan_object(scan, read_document_member, &triple, error))
        return false;
    if (triple.wrapped)
        return true;
    if (!check_complete(&triple, error))
        return false;
    const size_t *lengths = triple.lengths;
    if (lengths[FIT_SIZE] != lengths[FIT_VALUE] || lengths[FIT_SIZE] != lengths[FIT_ERROR])
        return FAIL(error, ERROR_INVALID,
                    "L, value and error must be equally long, but have %zu, %zu and %zu numbers",
                    lengths[FIT_SIZE], lengths[FIT_VALUE], lengths[FIT_ERROR]);
    return true;
}

bool fit_json_read(struct span text, struct fit_list *list, struct error *error)
{
    struct json_scan scan = json_scan_start(text);
    bool ok = json_scan_sees(&scan, "{") ? read_document_object(&scan, list, error)
                                         : json_scan_array(&scan, read_point, list, error);
    if (!ok || !json_scan_finish(&scan, error))
        return false;
    return list->count > 0 || FAIL(error, ERROR_INVALID, "there is no data: no points are listed");
}
