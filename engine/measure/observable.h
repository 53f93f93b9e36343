/* The static observables, normalised as in section 4.2: energies and specific heats per bond,
 * the rest per site. Each is defined once, in the table in quantities.c or in its extra's. */
#pragma once

#include "engine/measure/layout.h"
#include "engine/measure/moments.h"

enum { OBSERVABLE_NAME_SIZE = 48 };

/* What an observable's value is computed from. */
struct averages {
    const struct moments *moments;
    const double *slopes; /* see observable_value */
    const struct system *system;
    enum field field;
    const struct spread *extra; /* for the quantity of an extra, the moments of its channels */
    const struct placed_extra *placed;
};

/* For an extra with channels for each field, the mean of one of them for the field in hand. */
double averages_of_field(const struct averages *averages, size_t channel);

struct quantity {
    const char *name;
    /* NAN where the moments do not define it. NULL if it needs the series; see results.h. */
    double (*value)(const struct averages *averages);
    /* NULL if it exists for every system. */
    bool (*exists)(const struct system *system);
    enum { PER_FIELD, SINGLE, PER_BOND_COUNT } family;

    /* If `power` is not 0, it has an autocorrelation time: that of this power of this channel, or
     * of the three channels from here on if it is not SINGLE. An extra counts from its
     * own first. */
    size_t channel;
    int power;

    bool is_derivative; /* it needs slopes, which only the series gives */
    /* It is a variance that the moments do not hold as such, so with disorder its value is taken in
     * each realization, and then averaged. */
    bool is_thermal_variance;
    bool needs_zero_field; /* in an external field, see magnetization.c */
};

struct observable {
    char name[OBSERVABLE_NAME_SIZE]; /* <quantity>_<field> */
    const struct quantity *quantity;
    enum field field;
    bool has_series;
    struct placed_extra placed; /* its extra, or zeros */
    size_t channel;             /* the quantity's, as the layout numbers it */
};

/* The observables that a job's results report. The caller frees the list. */
struct observable *observables_list(const struct system *system, const struct layout *layout,
                                    size_t *count);

/* One of the table's observables, whether results report it or not. The quantity must exist. */
struct observable observable_of(const char *quantity, enum field field);

/* The place of the observable with this name in a list, or `count` if there is none. */
size_t observables_find(const struct observable *list, size_t count, const char *name);

/* `slopes` holds the derivative of each of the first MOMENT_BONDS means with respect to a coupling.
 * If it is NULL, the observables that are derivatives have no value. */
double observable_value(const struct observable *observable, const struct moments *moments,
                        const double *slopes, const struct system *system);

static inline enum extra_kind observable_kind(const struct observable *observable)
{
    return observable->placed.extra ? observable->placed.extra->kind : EXTRA_OF_SPINS;
}

/* Whether the series holds all that it takes to reweight it. A bond count depends on more than the
 * spins, and the staggered series is stored only where a coupling is negative. */
bool observable_can_reweight(const struct observable *observable, const struct system *system);

/* The field whose energy stands for the whole system: potts on the Potts line, sigma tau
 * where K is the strongest coupling, and otherwise omega (footnote 26). */
enum field leading_field(const struct system *system);

/* The specific heat that goes with it: specific_heat_potts, or else specific_heat_max. */
const char *leading_heat_name(const struct system *system);
