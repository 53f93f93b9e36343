/* {"sites": n, "bonds": [[i, j], [i, j, J], [i, j, J, Jp, K], ...]} */
#pragma once

#include "schema/spec/model_spec.h"

enum { GRAPH_MAX_SITES = 10000000, GRAPH_MAX_BONDS = 1000000 };

/* Bonds without couplings of their own take the model's. */
struct graph *graph_read(const cJSON *json, const struct model_spec *model, struct error *error);

/* NULL is fine. */
void graph_destroy(struct graph *graph);
