/* Checks whether a series supports the numbers that were drawn from it. In each function, `index`
 * picks the column, `name` stands for it in messages, and what is found is added to `doubts`. */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/statistics/series/dynamics.h"
#include "engine/analysis/statistics/series/tau_exp.h"

/* The number that some doubts are about, and the doubt that its fit is poor. */
#define TAU_EXP "tau_exp"
#define POOR_TAU_EXP ((struct doubt){WARNING_POOR_FIT, DOUBT_CHANCE, .about = TAU_EXP})

/* The run lengths, in units of tau_int, that Salas and Sokal ask for in sections 1 and 4.5.3. */
enum { TAUS_FOR_TAU_INT = 1000, TAUS_FOR_TAU_EXP = 60000 };

/* Warns of a column that is constant, anticorrelated or periodic, or too short for its tau_int. */
void diagnose_tau_int(const struct dynamics *dynamics, size_t index, const char *name,
                      struct doubts *doubts);

/* Warns of a drift, a wild first value, or replicas that disagree. */
void diagnose_equilibrium(const struct dynamics *dynamics, size_t index, const char *name,
                          struct doubts *doubts);

/* Fits the tau_exp of the banded column, and says why if there is none or it is doubtful. Returns
 * false if memory ran out, and a warning then says so. */
bool diagnose_tau_exp(const struct dynamics *dynamics, const char *name, bool with_scan,
                      struct tau_exp *out, struct doubts *doubts);
