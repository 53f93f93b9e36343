/* Times a chain alone, with a measurement after every sweep.
 *
 *   kernel ISA SPEC
 *
 * SPEC is a job's JSON. After its thermalization, its sweeps are timed in several parts by the
 * thread's CPU time, and the fastest part is printed in nanoseconds for each site and sweep. */
#include <math.h>
#include <stdio.h>

#include "daemon/clock.h"
#include "engine/base/memory.h"
#include "schema/json/parse.h"
#include "schema/spec/job_spec.h"

enum { PARTS = 16 };

static double time_sweeps(struct chain *chain, int64_t sweeps)
{
    const double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    for (int64_t i = 0; i < sweeps; i++)
        chain_sweep(chain, &(struct sample){0});
    return (clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start) / (double)sweeps;
}

static bool run(const struct job_spec *spec, enum isa isa, struct error *error)
{
    struct chain_setup setup = job_spec_chain(spec, 0);
    setup.isa = isa;
    struct chain *chain = chain_create(&setup, NULL, error);
    if (!chain)
        return false;
    time_sweeps(chain, MAX(spec->thermalization, 1));
    const int64_t parts = MIN(spec->sweeps, PARTS);
    double best = INFINITY;
    for (int64_t part = 0; part < parts; part++)
        best = fmin(best, time_sweeps(chain, spec->sweeps / parts));
    printf("%.4f\n", 1e9 * best / (double)system_sites(&spec->system));
    chain_destroy(chain);
    return true;
}

int main(int count, char **arguments)
{
    struct error error = {.message = "usage: kernel ISA SPEC"};
    struct job_spec spec = {0};
    size_t isa;
    cJSON *json = count == 3 ? json_parse_stored(arguments[2], "the spec", &error) : NULL;
    const bool ok = json &&
                    names_find(NAMES(isa_names, ISA_COUNT), arguments[1], "kernel", &isa, &error) &&
                    job_spec_read(json, 1, &spec, &error) && run(&spec, (enum isa)isa, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    job_spec_release(&spec);
    cJSON_Delete(json);
    return ok ? 0 : 2;
}
