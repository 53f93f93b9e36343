/* Hides the table of known models from the daemon, by the linker's --wrap. */
#include <math.h>

#include "engine/model/exact.h"
#include "engine/model/first_order.h"

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
__typeof__(exact_of) __real_exact_of, __wrap_exact_of;
__typeof__(system_critical_ratio) __wrap_system_critical_ratio;
__typeof__(is_known_first_order) __wrap_is_known_first_order, __wrap_is_weakly_first_order,
    __wrap_is_never_first_order;

struct exact __wrap_exact_of(const struct system *system)
{
    (void)system;
    return __real_exact_of(&(struct system){0});
}

double __wrap_system_critical_ratio(const struct system *system)
{
    (void)system;
    return NAN;
}

#define KNOWS_NOTHING(name)                         \
    bool __wrap_##name(const struct system *system) \
    {                                               \
        (void)system;                               \
        return false;                               \
    }
KNOWS_NOTHING(is_known_first_order)
KNOWS_NOTHING(is_weakly_first_order)
KNOWS_NOTHING(is_never_first_order)
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
