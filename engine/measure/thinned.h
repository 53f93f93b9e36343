/* A bounded number of a run's measurements, spread over all of it, at 16 bits for each number. It
 * stands in for the series where there are too many chains to store that.
 *
 * Measurement t is kept in slot t mod capacity, if t is a multiple of the stride, which doubles
 * whenever t reaches capacity times it. The capacity is odd, so each newcomer lands on an odd
 * multiple of the previous stride, and every slot stays in use. With 5 slots:
 *   after 5    0 1 2 3 4
 *   after 10   0 6 2 8 4
 *   after 20   0 16 12 8 4 */
#pragma once

#include "engine/measure/layout.h"

enum { MIN_THINNED_ROWS = 63 };

struct thinned {
    size_t capacity; /* in rows */
    size_t column_count;
    size_t *channels; /* of each column */
    double *origins;  /* the first measurement */
    uint16_t *codes;  /* [column][slot]: the distance from the origin, to 10 binary digits */
};

/* It has those of the layout's columns that reweighting needs, and as many rows as fit
 * in `bytes`. */
struct thinned thinned_create(const struct layout *layout, size_t bytes);
void thinned_release(struct thinned *thinned);

/* Offers the measurement that has `time` others before it. */
void thinned_add(struct thinned *thinned, uint64_t time, const struct sample *sample);

/* How many rows, and so which slots, are in use after `count` measurements. */
size_t thinned_rows(const struct thinned *thinned, uint64_t count);

/* Lists these slots in the order of their times. */
void thinned_order(const struct thinned *thinned, uint64_t count, size_t *slots);

double thinned_value(const struct thinned *thinned, size_t column, size_t slot);
