#include "engine/analysis/study/scaling/ansatz.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "engine/base/memory.h"

const char *const ansatz_constant_names[CONSTANT_COUNT] = {"k", "m", "delta", "limit"};

#define OF_SIZE(name, expression)                     \
    static double name(double L, const double *given) \
    {                                                 \
        (void)L, (void)given;                         \
        return (expression);                          \
    }

OF_SIZE(one, 1)
OF_SIZE(log_l, log(L))
OF_SIZE(minus_log_l, -log(L))
OF_SIZE(log_log_l, log(log(L)))
OF_SIZE(inverse_log_l, 1 / log(L))
OF_SIZE(inverse_log_2l, 1 / log(2 * L))
OF_SIZE(l_to_minus_delta, pow(L, -given[CONSTANT_DELTA]))
OF_SIZE(log_l_to_k, pow(log(L), given[CONSTANT_K]))
OF_SIZE(l_to_k_log_l_to_m, pow(L, given[CONSTANT_K]) * pow(log(L), given[CONSTANT_M]))

const struct ansatz_form ansatz_forms[] = {
    {"power", "A L^p", {"A", "p"}, {0}, true, log_l, one},
    {"power_log", "A L^p log^k L", {"A", "p"}, {[CONSTANT_K] = true}, true, log_l, log_l_to_k},
    {"log_power",
     "A L^k log^p L",
     {"A", "p"},
     {[CONSTANT_K] = true},
     true,
     log_log_l,
     l_to_k_log_l_to_m},
    {"log", "A + B log L", {"A", "B"}, {0}, false, log_l, one},
    {"scaled_log",
     "(A + B log L) L^k log^m L",
     {"A", "B"},
     {[CONSTANT_K] = true, [CONSTANT_M] = true},
     false,
     log_l,
     l_to_k_log_l_to_m},
    {"constant", "A", {"A", NULL}, {0}, false, one, one},
    {"correction",
     "A + B L^-delta",
     {"A", "B"},
     {[CONSTANT_DELTA] = true},
     false,
     l_to_minus_delta,
     one},
    {"inverse_log", "A + B / log L", {"A", "B"}, {0}, false, inverse_log_l, one},
    {"inverse_log_2l", "A + B / log 2L", {"A", "B"}, {0}, false, inverse_log_2l, one},
    {"approach",
     "limit + A L^-delta",
     {"A", "delta"},
     {[CONSTANT_LIMIT] = true},
     true,
     minus_log_l,
     one},
};
const size_t ansatz_form_count = LENGTH(ansatz_forms);

struct ansatz ansatz_named(const char *name)
{
    struct ansatz ansatz = {0};
    for (size_t i = 0; i < ansatz_form_count; i++)
        if (strcmp(ansatz_forms[i].name, name) == 0)
            ansatz.form = &ansatz_forms[i];
    assert(ansatz.form);
    return ansatz;
}

struct ansatz ansatz_with(const char *name, enum ansatz_constant constant, double value)
{
    assert(constant < CONSTANT_COUNT);
    struct ansatz ansatz = ansatz_named(name);
    ansatz.constants[constant] = value;
    return ansatz;
}

size_t ansatz_parameter_count(const struct ansatz *ansatz)
{
    return ansatz->form->parameters[1] ? 2 : 1;
}
