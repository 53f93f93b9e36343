/* A model as the user wrote it, and the couplings that it stands for. */
#pragma once

#include "engine/model/system.h"
#include "schema/json/read.h"

/* Far beyond this every bond probability has rounded to 0 or 1. */
#define MAX_COUPLING 100.0

#define MIN_TEMPERATURE 1e-9
#define MAX_TEMPERATURE 1e9

enum model_form { MODEL_POINT, MODEL_Y, MODEL_COUPLINGS, MODEL_POTTS, MODEL_ISING };

struct model_spec {
    enum model_form form;
    const struct named_point *point; /* for MODEL_POINT */
    double parameter; /* y, the Ising coupling, or a Potts beta (1 with a temperature) */
    uint32_t states[2];
    struct couplings given; /* before the temperature divides them */
    double temperature;     /* 1 unless there is one */
    struct external external;
    bool has_temperature;
    bool seeks_transition; /* its temperature or beta is the critical one, by name or by default */
};

extern const char *const coupling_names[SPIN_FIELDS];

/* The lattice gives "critical" its value. It is NULL for a graph, and for a spec that
 * was stored. */
bool model_spec_read(const cJSON *json, const struct lattice *lattice, struct model_spec *out,
                     struct error *error);

/* A model that gives couplings alone, which another's temperature will divide. */
bool model_spec_read_couplings(const cJSON *json, struct model_spec *out, struct error *error);

cJSON *model_spec_json(const struct model_spec *model);

/* Whether the two give configurations the same weights. */
bool model_spec_equal(const struct model_spec *a, const struct model_spec *b);

/* Sets the parameter of a form that has one, and the couplings with it. */
void model_spec_set_parameter(struct model_spec *model, double parameter);

/* Couplings in the model's units, divided by its temperature. */
struct couplings model_spec_weigh(const struct model_spec *model, struct couplings given);

/* What a bond [i, j, J] stands for: J in place of the model's own coupling, and no K. */
struct couplings model_spec_bond(const struct model_spec *model, double coupling);

/* Sets all of a system that a model decides, and leaves its geometry or graph. */
void model_spec_apply(const struct model_spec *model, struct system *system);

void couplings_put(cJSON *object, struct couplings couplings);

/* Fails unless a critical temperature that has been filled in could be given as a number too, as
 * it is when the spec is read back. */
bool model_spec_check_critical(const struct model_spec *model, struct error *error);
