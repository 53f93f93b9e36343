/* {"sites": n, "bonds": [[i, j], [i, j, J], [i, j, J, Jp, K], ...]} */
#pragma once

#include "schema/spec/model_spec.h"

enum { GRAPH_MAX_SITES = 10000000, GRAPH_MAX_BONDS = 1000000 };

/* Bonds without couplings of their own take the model's. `json` may also be a raw value, with the
 * text of a graph that was accepted; that is read a bond at a time. */
struct graph *graph_read(const cJSON *json, const struct model_spec *model, struct error *error);

/* NULL is fine. */
void graph_destroy(struct graph *graph);

/* Adds a graph that was accepted to a spec, as a raw value. */
void graph_put(cJSON *spec, const cJSON *json);

/* What the text of a graph that was accepted shows without being parsed. It starts as zeros, and
 * takes the text in pieces. */
struct graph_tally {
    size_t text_bytes, brackets, commas;
};
void graph_tally_add(struct graph_tally *tally, const char *text, size_t size);
size_t graph_tally_bonds(const struct graph_tally *tally);
bool graph_tally_has_couplings(const struct graph_tally *tally);

/* The bytes of a struct graph's arrays. */
uint64_t graph_memory(size_t bonds, bool has_couplings);
