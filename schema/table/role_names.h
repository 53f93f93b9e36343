/* What the name of a column says about its role in a table of points. */
#pragma once

#include "schema/table/frame.h"

enum role { ROLE_SIZE, ROLE_COUPLING, ROLE_VALUE, ROLE_ERROR, ROLE_COUNT };

/* How surely a name belongs to a role. In this field sigma is also a spin, and N may be L^2. */
enum certainty { UNRELATED, POSSIBLE, LIKELY, CERTAIN };

/* Whether the name alone says that its column is L, a value or an error. */
bool role_is_known(struct span name);

/* Also heeds the other columns: chi is a value if dchi is there, and dchi an error if chi is. */
enum certainty role_judge(const struct frame *frame, const struct frame_column *column,
                          enum role role);

/* Whether the name is that of a seed, a count of sweeps or the like. */
bool role_is_bookkeeping(const struct frame_column *column);

/* For errors named "error (%)" 0.01, for "rel_err" 1, and for absolute errors 0. */
double role_error_share(const struct frame_column *errors, const struct frame_column *values);
