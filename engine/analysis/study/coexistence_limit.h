/* What jobs of several sizes say of one transition: its order, and the limit of
 * their coexistence. */
#pragma once

#include "engine/analysis/job/phases/limit.h"
#include "engine/analysis/study/study.h"

enum transition_order { ORDER_UNDECIDED, ORDER_CONTINUOUS, ORDER_FIRST };
extern const char *const transition_orders[3];

/* A job at the transition, or near it. */
struct witness {
    const struct member *member;

    /* If it has weighed the phases: the coupling at which they coexist, and the change of that
     * which makes one phase e times as likely. In a study the coupling is the temperature. */
    struct estimate place;
    double place_unit;
    double doubt; /* the share of its variance that is not statistical */
};

/* Its place is a temperature. */
struct witness witness_of(const struct member *member);

enum peak_verdict {
    ONE_PEAK,      /* at the largest size, for all that is known */
    TWO_PEAKS,     /* as a continuous transition can have too, at small sizes */
    PARTING_PEAKS, /* with a barrier that grows, or that cluster updates cannot cross */
};

/* Both take witnesses of one model and lattice, by rising size. None may be on a graph. */
enum peak_verdict witnesses_judge(const struct witness *witnesses, size_t count);

struct coexistence_limit {
    size_t size_count; /* 0 if no witness has weighed the phases */
    uint32_t sizes[MAX_LIMIT_POINTS];
    struct estimate place, latent_heat, ordered_energy, disordered_energy;
    struct estimate tension, twice_tension; /* none unless every boundary is periodic */
};

struct coexistence_limit witnesses_extrapolate(const struct witness *witnesses, size_t count);

/* For the exponents of a transition with TWO_PEAKS. */
void warn_of_two_peaks(struct doubts *doubts);
