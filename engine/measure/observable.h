/* The static observables, normalised as in section 4.2: energies and specific heats per bond,
 * the rest per site. Each is defined once, in the table in observable.c. */
#pragma once

#include "engine/measure/statistics.h"
#include "engine/update/algorithm.h"

enum { MAX_OBSERVABLES = 64, OBSERVABLE_NAME_SIZE = 40 };

struct observable;

struct quantity {
    const char *name;
    /* NAN where the moments do not define it. */
    double (*value)(const struct moments *moments, const struct system *system, enum field field);
    /* NULL if it exists for every system. */
    bool (*exists)(const struct system *system);
    enum { PER_FIELD, SINGLE, PER_BOND_COUNT } family;

    /* If `power` is not 0, it has an autocorrelation time: that of this power of these channels. */
    enum channel_group channels;
    int power;
};

struct observable {
    char name[OBSERVABLE_NAME_SIZE]; /* <quantity>_<field> */
    const struct quantity *quantity;
    enum field field;
    bool has_series;
};

/* The observables that results report. Returns their number. */
size_t observables_list(const struct system *system, const struct algorithm *algorithm,
                        struct observable out[MAX_OBSERVABLES]);

/* The energy of any field, whether results report it or not. */
struct observable observable_energy(enum field field);

/* The field whose energy stands for the whole system: potts on the Potts line, else omega
 * (footnote 26). Its specific heat is specific_heat_potts or specific_heat_max. */
enum field leading_field(const struct system *system);

/* The larger eigenvalue of the symmetric matrix with rows (a, b) and (b, c). */
double larger_eigenvalue(double a, double b, double c);
