/* The functions of L that Salas and Sokal fit in sections 4.4 and 4.5. Each is a straight line
 * after a change of variables, so a fit needs no iteration and no starting values. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { ANSATZ_MAX_PARAMETERS = 2 };

/* The numbers in an ansatz that the user gives rather than fits. */
enum ansatz_constant { CONSTANT_K, CONSTANT_M, CONSTANT_DELTA, CONSTANT_LIMIT, CONSTANT_COUNT };
extern const char *const ansatz_constant_names[CONSTANT_COUNT];

/* value = limit + factor(L) * (A + B x(L)), or, when `logarithmic`,
 * value = limit + factor(L) * A * exp(p x(L)). */
struct ansatz_form {
    const char *name;
    const char *formula;
    const char *parameters[ANSATZ_MAX_PARAMETERS]; /* the second is NULL for a constant */
    bool needs[CONSTANT_COUNT];
    bool logarithmic;
    double (*x)(double size, const double *constants);
    double (*factor)(double size, const double *constants);
};

struct ansatz {
    const struct ansatz_form *form;
    double constants[CONSTANT_COUNT]; /* 0 where the form has no use for one */
};

extern const struct ansatz_form ansatz_forms[];
extern const size_t ansatz_form_count;

/* The form with this name, which must exist. The second also sets one of its constants. */
struct ansatz ansatz_named(const char *name);
struct ansatz ansatz_with(const char *name, enum ansatz_constant constant, double value);

size_t ansatz_parameter_count(const struct ansatz *ansatz);
