/* Reads a new spec, which may have a target. The first round of a target is called its pilot: short
 * runs, from which the planner learns what the real ones will need. */
#pragma once

#include "schema/spec/study_spec.h"

/* As job_spec_read and study_spec_read for a new spec. With a target, `sweeps`, `steps`,
 * `samples` and `sizes` default to those of a pilot, the name must be one that the jobs can give,
 * and the first round must be near enough to the budget. Every job of a study then holds the
 * study's target. */
bool pilot_read_job(const cJSON *json, uint64_t seed, struct job_spec *out, struct error *error);
bool pilot_read_study(const cJSON *json, uint64_t seed, struct study_spec *out,
                      struct error *error);
