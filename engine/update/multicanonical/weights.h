/* The weights of a multicanonical chain (Berg and Neuhaus).
 *
 * Let x be the logarithm of a configuration's canonical weight. The chain gives it the weight
 * exp(x + bias(x)), where the bias makes all x in a window equally likely. It is linear between
 * evenly spaced nodes, and beyond the window, where the chain is canonical at a
 * nearby temperature. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_WEIGHT_NODES = 512 };

/* The state of the weights and of their learning. It starts as zeros, which is no bias. Every
 * member is 8 bytes wide, and checkpoints hold them in this order. */
struct weights {
    uint64_t count;         /* of the nodes in the window; 0 if the energy hardly varies */
    double origin, spacing; /* node i lies at origin + i * spacing */
    double slopes[2];       /* of the bias below the window, and above it */
    double step;            /* by how much a sweep typically changes x */

    double extremes[2]; /* the least and the greatest x of the survey; see learning.c */
    double gain;        /* by how much a sweep lowers the bias where it ends */
    double deposit;     /* the mean of that over the nodes, since the last traversal */
    double roughness;   /* about how far the bias is off */

    int64_t side;                  /* the end of the window that was reached last: -1, 1, or 0 */
    uint64_t learning_traversals;  /* from one end to the other, in thermalization */
    uint64_t measuring_traversals; /* and after it */

    double bias[MAX_WEIGHT_NODES];
};

/* Where x lies, in units of the spacing from the first node. */
static inline double weights_place(const struct weights *weights, double x)
{
    return (x - weights->origin) / weights->spacing;
}

double weights_bias(const struct weights *weights, double x);

/* The factor on all couplings under which a canonical sweep would hardly drift away from x. */
double weights_scale(const struct weights *weights, double x);

/* Notes where the chain is, and returns whether that completes a traversal. */
bool weights_track(struct weights *weights, double x);

/* Whether they can be used, which a damaged checkpoint's may not. */
bool weights_are_sound(const struct weights *weights);

/* What users are told of one or more replicas. */
struct walk {
    uint64_t replicas;  /* that have begun */
    uint64_t converged; /* of those, or that need no weights */
    double roughness;   /* the worst; NAN until every replica has made a traversal */
    double learning_trips, round_trips;
    bool has_range; /* false if the energy hardly varies, so that there is nothing to cross */
};

/* Adds a replica that has made so many sweeps. *walk starts as zeros. */
void walk_add(struct walk *walk, const struct weights *weights, uint64_t sweeps,
              uint64_t thermalization);
