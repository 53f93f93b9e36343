/* The thermal averages of each sample of the disorder as CSV, a piece at a time. */
#pragma once

#include "engine/analysis/job/disorder/averager.h"
#include "schema/buffer.h"
#include "schema/spec/job_spec.h"

struct samples_export;

/* It borrows both. The spec must have disorder. */
struct samples_export *samples_export_create(const struct job_spec *spec,
                                             const struct realizations *realizations);
void samples_export_destroy(struct samples_export *export);

/* Appends the header or the next row. Samples that have measured nothing yet have no row. */
bool samples_export_next(struct samples_export *export, struct buffer *out, struct error *error);
bool samples_export_has_more(const struct samples_export *export);
