#include "engine/analysis/study/curves/line.h"

#include <math.h>

struct system line_system_at(const struct line *line, const struct system *like, double coupling)
{
    struct system system = *like;
    line->move(line->context, coupling, &system);
    return system;
}

struct vector line_theta_at(const struct line *line, const struct system *like, double coupling)
{
    const struct system system = line_system_at(line, like, coupling);
    return theta_of(&system);
}

struct vector line_step(const struct line *line, const struct system *like, double from, double to)
{
    return vector_add(line_theta_at(line, like, to), -1, line_theta_at(line, like, from));
}

struct vector line_direction_at(const struct line *line, const struct system *like, double coupling)
{
    const double step = 1e-4 * (line->high - line->low);
    const double low = fmax(coupling - step, line->low), high = fmin(coupling + step, line->high);
    return vector_add((struct vector){{0}}, 1 / (high - low), line_step(line, like, low, high));
}
