/* Analyses as they are cached: the engine's own structures, byte for byte. So a record is used only
 * under the key that it was saved with, and the key names the revision below. */
#pragma once

#include "engine/analysis/study/curves/curve.h"
#include "schema/binary/envelope.h"

/* Raise it with any change to an analysis or to the structures here, so that a corrected result
 * reaches old jobs too. */
enum { ANALYSIS_REVISION = 10 };

/* `owner` is the job's or the study's id. */
void cached_results_write(const struct results *results, uint64_t state_hash, uint64_t owner,
                          struct buffer *out);
void cached_curve_write(const struct curve *curve, uint64_t owner, struct buffer *out);

/* These return false unless the record is sound and has as many observables as
 * *results or *curve. */
bool cached_results_read(const struct buffer *record, uint64_t owner, struct results *results,
                         uint64_t *state_hash);
bool cached_curve_read(const struct buffer *record, uint64_t owner, struct curve *curve);
