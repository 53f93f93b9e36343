/* Models and lattices in words. A brief form fits a cell of a table. */
#pragma once

#include "schema/spec/job_spec.h"

enum wording { IN_FULL, IN_BRIEF };

/* "Ising, J = 1, T = 2.2 to 2.35": one model if `from` and `to` are the same, or a line of them. */
void word_models(const struct model_spec *from, const struct model_spec *to, enum wording wording,
                 struct buffer *out);

/* Goes on from that with "; each bond has J = 0 with probability 0.2". */
void word_disorder(const struct model_spec *model, double probability, enum wording wording,
                   struct buffer *out);

/* "square, L x 2L, periodic": all but the size, from the JSON of a job's spec that has a lattice.
 */
void word_shape(const cJSON *spec, enum wording wording, struct buffer *out);
