/* A replica's checkpoint, as two records, so that results need not load a large lattice.
 *
 *   summary: sweeps, hash of the spins, measured sweeps, then for each block in use its count,
 *            means, energy scatter and the extras of the job's layout, as in struct moments;
 *            an extra that the series leaves out has no scatter; with disorder, then what
 *            realization_record.h describes
 *   state:   sweeps, the two counts of struct tuning, its weights if the algorithm has any,
 *            then the bytes of spins.h */
#pragma once

#include "engine/measure/statistics.h"
#include "schema/binary/envelope.h"
#include "schema/spec/job_spec.h"

/* At 0 sweeps both records are empty. */
struct checkpoint {
    uint64_t sweeps; /* thermalization included */
    struct buffer summary;
    struct buffer state;
};

void checkpoint_release(struct checkpoint *checkpoint);

/* The owner of a replica's records; see envelope.h. */
uint64_t record_owner(const struct job_spec *spec, uint32_t replica);

/* Fails with ERROR_SYSTEM for lack of memory. The caller releases *out whatever happens. */
bool checkpoint_write(const struct job_spec *spec, uint32_t replica,
                      const struct chain_state *state, const struct statistics *statistics,
                      struct checkpoint *out, struct error *error);

/* Each fails with ERROR_DAMAGED unless the record agrees with the spec and the sweep count,
 * and with ERROR_SYSTEM for lack of memory. The caller releases *statistics whatever happens. */
bool checkpoint_read_summary(const struct job_spec *spec, uint32_t replica,
                             const struct checkpoint *checkpoint, struct statistics *statistics,
                             uint64_t *spin_hash, struct error *error);

/* On success the caller frees out->spins. */
bool checkpoint_read_state(const struct job_spec *spec, uint32_t replica,
                           const struct checkpoint *checkpoint, struct chain_state *out,
                           struct error *error);
