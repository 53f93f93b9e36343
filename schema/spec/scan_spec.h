/* A line of models: {"from": model, "to": model, "steps": n}, with both ends among the n. */
#pragma once

#include "schema/spec/model_spec.h"

enum { MAX_SCAN_STEPS = 1000 };

struct scan_spec {
    struct model_spec from, to;
    int64_t steps;
};

bool scan_spec_read(const cJSON *json, struct scan_spec *out, struct error *error);
cJSON *scan_spec_json(const struct scan_spec *scan);

/* The model this fraction of the way along. Two values of y or beta give a line in that parameter,
 * and anything else a straight line in (J, Jp, K). */
struct model_spec scan_model_at(const struct scan_spec *scan, double fraction);

/* What varies along the line: y, beta, or the first of J, Jp and K that does. */
const char *scan_coupling_name(const struct scan_spec *scan);
double scan_coupling_of(const struct scan_spec *scan, const struct model_spec *model);
