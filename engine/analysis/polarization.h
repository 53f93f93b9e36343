/* What an external field does to the meaning of a run's magnetizations. */
#pragma once

#include "engine/analysis/order.h"
#include "engine/analysis/warning.h"

/* Whether the field keeps the symmetry that this order would break. Only then does its Binder
 * cumulant mark a transition. Staggered Ising order breaks the symmetry of the two sublattices,
 * which every uniform field keeps. */
bool order_survives_field(const struct system *system, struct order_parameter order);

/* Whether that is why a scan may find no transition: the couplings favour uniform order, and the
 * field has already magnetized some of it. */
bool field_hides_transitions(const struct system *system);
#define FIELD_HIDES_TRANSITIONS                                                                    \
    "the external field magnetizes the spins at every coupling, so their Binder cumulant marks "   \
    "none. An Ising ferromagnet is singular only at h = 0, where a scan of the temperature finds " \
    "its critical point. For other models, see whether the peaks grow with L"

/* Warns of a magnetization that equilibrium does not allow, and of an xi that measures jumps
 * between ordered states. It does nothing without a field. */
void warn_of_polarization(const struct system *system, const struct readings *readings,
                          struct warnings *warnings);
