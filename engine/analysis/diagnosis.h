/* Checks whether a series supports the numbers that were drawn from it. */
#pragma once

#include "engine/analysis/dynamics.h"
#include "engine/analysis/tau_exp.h"
#include "engine/analysis/warning.h"

/* The run lengths, in tau_int, that sections 1 and 4.5.3 ask for. */
enum { TAUS_FOR_TAU_INT = 1000, TAUS_FOR_TAU_EXP = 60000 };

/* `index` picks the column, and `name` stands for it in messages. */

/* A constant or anticorrelated column, or one too short for its tau_int. */
void diagnose_tau_int(const struct dynamics *dynamics, size_t index, const char *name,
                      struct warnings *warnings);

/* A drift, a wild value, or replicas that disagree. */
void diagnose_equilibrium(const struct dynamics *dynamics, size_t index, const char *name,
                          struct warnings *warnings);

/* Fits tau_exp, and says why if there is none or it is doubtful. */
void diagnose_tau_exp(const struct dynamics *dynamics, size_t index, const char *name,
                      struct tau_exp *out, struct warnings *warnings);
