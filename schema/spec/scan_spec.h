/* A line of models: {"from": model, "to": model, "steps": n}, with both ends among the n. */
#pragma once

#include "engine/analysis/study/curves/curve.h"
#include "schema/spec/model_spec.h"

enum { MAX_SCAN_STEPS = 1000 };

struct scan_spec {
    struct model_spec from, to;
    int64_t steps;
};

/* See model_spec_read for the lattice. */
bool scan_spec_read(const cJSON *json, const struct lattice *lattice, struct scan_spec *out,
                    struct error *error);
cJSON *scan_spec_json(const struct scan_spec *scan);

/* The model this fraction of the way along. The temperature and the fields move evenly, and so does
 * y, beta or the Ising coupling if both ends have it; anything else gives a straight line in (J,
 * Jp, K). */
struct model_spec scan_model_at(const struct scan_spec *scan, double fraction);

/* A model's value of the scan's coupling, which is what varies along the line: the temperature if
 * it does; else y, beta or ising; else the first of J, Jp, K, h and hp that does. */
double scan_coupling_of(const struct scan_spec *scan, const struct model_spec *model);

/* Whether this is the model of one of its steps. */
bool scan_has_step(const struct scan_spec *scan, const struct model_spec *model);

/* The model at which that coupling has this value. */
struct model_spec scan_model_with(const struct scan_spec *scan, double coupling);

/* The scan as the engine takes it, for jobs on this system's lattice or graph. It borrows
 * the scan. */
struct line scan_line(const struct scan_spec *scan, const struct system *system);
