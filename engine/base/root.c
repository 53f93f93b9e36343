#include "engine/base/root.h"

/* Only a root at 0 takes them all. */
enum { MOST_HALVINGS = 100 };

double root_find(double from, double to, root_test *is_further_on, const void *context)
{
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        const double middle = (from + to) / 2;
        if (middle == from || middle == to)
            break;
        if (is_further_on(context, middle))
            from = middle;
        else
            to = middle;
    }
    return from;
}
