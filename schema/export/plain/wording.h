/* Models and lattices in words. A brief form fits a cell of a table. */
#pragma once

#include "schema/spec/job_spec.h"

enum wording { IN_FULL, IN_BRIEF };

/* "Ising, J = 1, T = 2.2 to 2.35": one model if `from` and `to` are the same, or a line of them. */
void word_models(const struct model_spec *from, const struct model_spec *to, enum wording wording,
                 struct buffer *out);

/* Goes on from that with "; a bond has J = 0 with probability 0.2", from a spec's `disorder`, which
 * may be NULL. */
void word_disorder(const cJSON *disorder, enum wording wording, struct buffer *out);

/* "square, L x 2L, periodic": all but the size, from the JSON of a job's spec that has a lattice.
 */
void word_shape(const cJSON *spec, enum wording wording, struct buffer *out);

/* A line such as "== Ising J=1 T=2.3; square; wolff" and an empty one, which start the part of a
 * text that is about one model of a study. `spec` needs no more than a model and an algorithm. */
void word_heading(const cJSON *spec, struct buffer *out);
