#include "engine/analysis/statistics/root.h"

enum { HALVINGS = 50 };

double root_find(double from, double to, root_test *is_further_on, const void *context)
{
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double middle = (from + to) / 2;
        if (is_further_on(context, middle))
            from = middle;
        else
            to = middle;
    }
    return from;
}
