/* Reads Slurm's messages and the workers' logs, to tell a job's own fault from a trouble of the
 * cluster. What is not known to be the job's fault is the cluster's, and is waited for. */
#pragma once

#include <stdbool.h>

/* Why sbatch gave no job id. */
enum refusal {
    REFUSAL_OTHER,          /* Slurm does not have the array; it may take a shorter one, or later */
    REFUSAL_UNREACHED,      /* the request never got to the controller */
    REFUSAL_UNANSWERED,     /* the controller may have taken the array all the same */
    REFUSAL_ARRAY_LENGTH,   /* the array is longer than the site allows */
    REFUSAL_MEMORY_PER_CPU, /* the site wants --mem-per-cpu */
    REFUSAL_TOO_LARGE,      /* no node, or no job, may have this many CPUs or this much memory */
    REFUSAL_NO_SUCH_NODE,   /* the same, or else no node has what the operator's options ask for */
};

/* What sbatch prints before it sleeps, while the controller holds all the jobs that it may. */
#define SBATCH_RETRY_NOTICE "sleeping and retrying"

/* `message` is all that sbatch wrote to its standard error. REFUSAL_MEMORY_PER_CPU is given only
 * if the request `used_mem`, the option --mem. */
enum refusal diagnose_refusal(const char *message, bool used_mem);

/* What a pending job's reason says of its chances. */
struct pending {
    enum pending_kind {
        PENDING_ORDINARY,  /* it starts in its turn; so for every reason that is not known */
        PENDING_UNSEEN,    /* the scheduler has not looked at it yet */
        PENDING_HELD,      /* by a person, whose decision stands */
        PENDING_BLOCKED,   /* the request breaks a rule, and starts only if the rule changes */
        PENDING_ABANDONED, /* the same, but Slurm may not look at this job again even then */
    } kind;
    const char *remedy; /* what a person can do; NULL for the first two kinds */
};

/* `reason` is squeue's: a code, or for some of them a sentence. */
struct pending diagnose_pending(const char *reason);

/* Whether an attempt that saved nothing ended through the job's own fault. `state` is Slurm's last
 * word on it, or NULL if Slurm has forgotten it. `log` is the end of the worker's log, or NULL if
 * the node wrote none. */
bool diagnose_own_fault(const char *state, const char *log);
