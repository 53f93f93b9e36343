/* The caption says what a job or a study simulates, at which couplings and on which lattice. Every
 * text about one carries it. It is gathered from the jobs themselves, since a target adds to them.
 */
#pragma once

#include "schema/resource.h"
#include "schema/spec/graph_spec.h"

struct caption;

/* `study` holds a study's `name`, `scan` and `seed`, and is NULL for a job. It is borrowed. */
struct caption *caption_create(const cJSON *study);

/* `spec` is the text of a job's spec, and `graph` the tally of its graph, or zeros. */
void caption_add(struct caption *caption, const char *spec, const struct graph_tally *graph,
                 uint64_t sites);

/* Destroys the caption, and returns it as a document:
 *   name, models[], lattices[], run   the lines that plain_caption prints
 *   model, lattice, algorithm         the same in brief, for the cells of a table
 *   size                              L, if there is only one
 *   only_field                        its name, if the models have a single field */
cJSON *caption_finish(struct caption *caption);

/* Prints the member "caption" of a document, if it has one. */
void plain_caption(const cJSON *document, struct buffer *out);

/* The same above numbers, with a line if they are reweighted, and one if the work is incomplete. */
void plain_caption_of_results(const cJSON *document, struct buffer *out);
