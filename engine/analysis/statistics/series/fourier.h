/* Real Fourier transforms of one length, in GSL's half-complex order:
 * re(0), re(1), im(1), ..., re(n/2). */
#pragma once

#include <assert.h>
#include <gsl/gsl_fft_halfcomplex.h>
#include <gsl/gsl_fft_real.h>
#include <stdbool.h>

#include "engine/base/memory.h"

struct fourier {
    size_t length;
    gsl_fft_real_wavetable *forward;
    gsl_fft_halfcomplex_wavetable *backward;
    gsl_fft_real_workspace *work;
};

static inline size_t power_of_two_from(size_t least)
{
    size_t power = 2;
    while (power < least)
        power *= 2;
    return power;
}

/* Accepts one that is all zeros, or that fourier_create failed to fill. */
static inline void fourier_destroy(struct fourier *fourier)
{
    gsl_fft_real_wavetable_free(fourier->forward);
    gsl_fft_halfcomplex_wavetable_free(fourier->backward);
    gsl_fft_real_workspace_free(fourier->work);
}

/* The length is a power of two. Returns false if memory runs out. Destroy it in either case. */
static inline bool fourier_create(size_t length, struct fourier *out)
{
    assert(length == power_of_two_from(length));
    *out = (struct fourier){length, gsl_fft_real_wavetable_alloc(length),
                            gsl_fft_halfcomplex_wavetable_alloc(length),
                            gsl_fft_real_workspace_alloc(length)};
    return out->forward && out->backward && out->work;
}

static inline void fourier_forward(const struct fourier *fourier, double *data)
{
    gsl_fft_real_transform(data, 1, fourier->length, fourier->forward, fourier->work);
}

static inline void fourier_inverse(const struct fourier *fourier, double *data)
{
    gsl_fft_halfcomplex_inverse(data, 1, fourier->length, fourier->backward, fourier->work);
}
