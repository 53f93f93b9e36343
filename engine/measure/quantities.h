/* The definition of each observable that follows from the basic channels of sample.h. */
#pragma once

#include "engine/measure/observable.h"

/* The last has no name. */
extern const struct quantity basic_quantities[];

/* The larger eigenvalue of the symmetric matrix with rows (a, b) and (b, c). */
double larger_eigenvalue(double a, double b, double c);
