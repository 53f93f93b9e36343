/* What an external field does to the meaning of a run's magnetizations. */
#pragma once

#include "engine/analysis/job/order.h"
#include "engine/analysis/statistics/doubt.h"

/* Whether the field leaves no order that the couplings may favour, so that no Binder cumulant can
 * mark a transition; see order_survives_field. */
bool field_hides_transitions(const struct system *system);
#define FIELD_HIDES_TRANSITIONS                                                                  \
    "the external field magnetizes the spins, so their Binder cumulant marks none. An Ising "    \
    "ferromagnet is singular only at h = 0, where a scan of the temperature finds its critical " \
    "point. Other models may have a transition all the same, if their peaks grow with L"

/* These do nothing without a field. The first warns if a run of so many sweeps has not weighed the
 * ordered states that the field has parted. The readings must be at the system's
 * own temperature. */
void warn_of_unweighed_states(const struct system *system, const struct readings *readings,
                              uint64_t sweeps, struct doubts *doubts);

/* Warns of an xi that measures the jumps between those states. */
void warn_of_jumping_xi(const struct system *system, const struct readings *readings,
                        struct doubts *doubts);
