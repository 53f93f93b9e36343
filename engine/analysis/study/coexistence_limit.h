/* What jobs of several sizes say of one transition: whether their energies show two phases,
 * and the limit of their coexistence. */
#pragma once

#include "engine/analysis/study/scaling/limit.h"
#include "engine/analysis/study/study.h"

/* A job at the transition, or near it. */
struct coexistence_run {
    const struct member *member;

    /* If it has weighed the phases: the coupling at which they coexist, and the change of that
     * which makes one phase e times as likely. In a study the coupling is the temperature. */
    struct estimate place;
    double place_unit;
    double systematic_share; /* of the variance of that place */
};

/* Its place is a temperature. */
struct coexistence_run coexistence_run_of(const struct member *member);

enum energy_peaks {
    ONE_PEAK,      /* at the largest size, for all that is known */
    TWO_PEAKS,     /* as a continuous transition can have too, at small sizes */
    PARTING_PEAKS, /* with a barrier that grows, or that cluster updates cannot cross */
};

/* Both take runs of one model and lattice, by rising size. None may be on a graph. */
enum energy_peaks coexistence_shape(const struct coexistence_run *runs, size_t count);

struct coexistence_limit {
    size_t size_count; /* 0 if no run has weighed the phases */
    uint32_t sizes[MAX_LIMIT_POINTS];
    struct estimate place, latent_heat, ordered_energy, disordered_energy;
    struct estimate tension, twice_tension; /* none unless every boundary is periodic */
    struct estimate barrier;                /* at the largest of the sizes */
};

struct coexistence_limit coexistence_extrapolate(const struct coexistence_run *runs, size_t count);

/* Whether the barrier shows L to be under xi. The peaks then lie apart as they would at a critical
 * point, and draw together as L grows. */
bool coexistence_looks_critical(const struct coexistence_limit *limit);

/* If so, warns of crossover in the energies and the tension. */
void coexistence_check(const struct coexistence_limit *limit, const struct system *system,
                       struct doubts *doubts);
