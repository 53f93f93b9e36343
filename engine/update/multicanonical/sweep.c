#include "engine/update/multicanonical/sweep.h"

#include <math.h>

#include "engine/measure/hamiltonian.h"
#include "engine/model/external.h"
#include "engine/update/multicanonical/learning.h"

/* The step of the stream from which the choices here are drawn. The moves have those from 0. */
enum { OWN_STEP = 256 };

/* The temperature is chosen for a place about this many steps from the chain's own. */
#define BLUR_STEPS 4

/* A cluster move changes the energy ever more slowly as q grows. From these q on, the local heat
 * bath makes more round trips in a second, although its sweep costs five times as much; see
 * docs/multicanonical.md. Its weights would overflow at far stronger couplings than a
 * transition has. */
static bool prefers_heat_bath(const struct system *system)
{
    const struct lattice *lattice = system->geometry.lattice;
    const double beta =
        2 * (system->couplings.of[FIELD_SIGMA] + system->couplings.of[FIELD_SIGMA_TAU]);
    return lattice && system_is_potts(system) && !external_acts(system) && beta >= 0 && beta < 20 &&
           system->states[FIELD_SIGMA] >= (lattice->dimensions == 2 ? 20 : 12);
}

const struct algorithm *multicanonical_proposer(const struct system *system)
{
    if (prefers_heat_bath(system))
        return &heat_bath_algorithm;
    if (!embedding_check(system, &(struct error){0}) || system_is_frustrated(system))
        return &metropolis_algorithm;
    return &embedding_algorithm;
}

struct walker walker_of(const struct path *path, void *state, const struct system *system)
{
    return (struct walker){path, state, path->log_weight(state), site_log_weight(system)};
}

/* Nearly Gaussian would not do, since its density enters the acceptance. */
static double random_gaussian(struct random_block *generator)
{
    const double radius = sqrt(-2 * log(1 - random_uniform(generator)));
    return radius * cos(2 * M_PI * random_uniform(generator));
}

/* A centre is drawn about x, and joins the state for one sweep. Given the centre the scale is
 * fixed, and a sweep in a random direction obeys detailed balance with the weights exp(scale x).
 * What is left for Metropolis and Hastings's rule is the bend of the bias, and the chance of the
 * centre. */
static void attempt(struct walker *walker, const struct sweep *canonical,
                    struct random_block *generator)
{
    const struct weights *weights = &canonical->tuning->weights;
    const double from = walker->x, blur = BLUR_STEPS * weights->step;
    const double offset = blur * random_gaussian(generator);
    struct sweep proposal = *canonical;
    proposal.scale = weights_scale(weights, from + offset);
    walker->path->propose(walker->state, &proposal);
    const double to = walker->path->log_weight(walker->state), change = to - from;
    const double gain = weights_bias(weights, to) - weights_bias(weights, from) +
                        (1 - proposal.scale) * change +
                        change * (2 * offset - change) / (2 * blur * blur);
    if (gain >= 0 || random_uniform(generator) < exp(gain))
        walker->x = to;
    else
        walker->path->revert(walker->state);
}

void multicanonical_sweep(struct walker *walker, const struct sweep *sweep)
{
    struct weights *weights = &sweep->tuning->weights;
    const struct learning_time now = {sweep->stream.sweep, sweep->thermalization};
    struct stream stream = sweep->stream;
    stream.step = OWN_STEP;
    struct random_block generator = stream_generator(&stream);
    struct sweep proposal = *sweep;
    proposal.backwards = random_next(&generator) >> 63;

    const double from = walker->x;
    if (weights->count > 0) {
        attempt(walker, &proposal, &generator);
    } else {
        proposal.scale = is_in_survey(now) ? survey_scale(now) : 1;
        walker->path->propose(walker->state, &proposal);
        walker->x = walker->path->log_weight(walker->state);
    }

    if (is_in_survey(now))
        survey_note(weights, now, from, walker->x, walker->least_spacing);
    else if (now.sweep <= now.thermalization)
        weights_learn(weights, now, walker->x);
    else
        weights->measuring_traversals += weights_track(weights, walker->x);
    sweep->sample->channel[CHANNEL_LOG_WEIGHT] = -weights_bias(weights, walker->x);
}

const struct algorithm multicanonical_algorithm = {
    .name = "multicanonical",
    .channels = 1U << CHANNEL_LOG_WEIGHT,
    .min_thermalization = 1000,
};
