#include "daemon/slurm/diagnosis.h"

#include <fnmatch.h>
#include <string.h>

#include "engine/base/memory.h"

enum refusal diagnose_refusal(const char *message, bool used_mem)
{
    /* The first match decides. A site's plugin that refuses --mem may borrow Slurm's message for
     * too much memory, so its own words come before that. */
    static const struct {
        const char *sign;
        enum refusal refusal;
    } signs[] = {
        {"(connect failure)", REFUSAL_UNREACHED},
        {"Connection refused", REFUSAL_UNREACHED},
        {"Unable to contact", REFUSAL_UNANSWERED},
        {"timed out", REFUSAL_UNANSWERED},
        {"Zero Bytes", REFUSAL_UNANSWERED},
        {"Connection reset", REFUSAL_UNANSWERED},
        {"Unexpected message", REFUSAL_UNANSWERED},
        {"receive failure", REFUSAL_UNANSWERED},
        {"Invalid job array specification", REFUSAL_ARRAY_LENGTH},
        {"mem-per-cpu", REFUSAL_MEMORY_PER_CPU},
        {"Memory specification can not be satisfied", REFUSAL_TOO_LARGE},
        {"Memory required by task is not available", REFUSAL_TOO_LARGE},
        {"CPU count per node can not be satisfied", REFUSAL_TOO_LARGE},
        {"More processors requested than permitted", REFUSAL_TOO_LARGE},
        {"MaxCpuPerJobLimit", REFUSAL_TOO_LARGE},
        {"MaxCpuPerNode", REFUSAL_TOO_LARGE},
        {"MaxMemoryPerJob", REFUSAL_TOO_LARGE},
        {"MaxMemoryPerNode", REFUSAL_TOO_LARGE},
        {"MaxMemPerJob", REFUSAL_TOO_LARGE},
        {"MaxMemPerNode", REFUSAL_TOO_LARGE},
        {"Requested node configuration is not available", REFUSAL_NO_SUCH_NODE},
    };
    for (size_t i = 0; i < LENGTH(signs); i++)
        if (strcasestr(message, signs[i].sign) &&
            (used_mem || signs[i].refusal != REFUSAL_MEMORY_PER_CPU))
            return signs[i].refusal;
    return REFUSAL_OTHER;
}

#define OR_RAISE ", or have the limit raised"
#define LESS_TIME "lower --slurm-minutes" OR_RAISE
#define FEWER_THREADS "submit the job with fewer threads" OR_RAISE
#define LESS_MEMORY "use a smaller lattice or a --slurm-partition that allows more memory" OR_RAISE
#define OTHER_ACCOUNT "choose a --slurm-account that this user and partition allow"
#define OTHER_RESERVATION "change the --reservation in --slurm-option"
#define OTHER_QOS \
    "choose a QOS that this account and partition allow, with --slurm-option=--qos=NAME"

struct pending diagnose_pending(const char *reason)
{
    /* The first match decides. Slurm builds the name of a limit from its owner (QOS or Assoc), a
     * resource and a scope. Only the scopes PerJob and PerNode, and a minimum, judge a request by
     * itself. Grp, PerUser and PerAccount count other jobs too, and so clear as those end. */
    static const struct {
        const char *pattern;
        struct pending pending;
    } reasons[] = {
        {"None", {PENDING_UNSEEN, NULL}},
        {"JobHeld*", {PENDING_HELD, "have it released with scontrol release"}},
        {"*requeued held", {PENDING_HELD, "have it released with scontrol release"}},
        {"PartitionTimeLimit", {PENDING_BLOCKED, LESS_TIME}},
        {"*MaxWallDurationPerJob*", {PENDING_BLOCKED, LESS_TIME}},
        {"*Max*MinutesPerJob*", {PENDING_BLOCKED, LESS_TIME}},
        {"*MaxCpuPer[JN]*", {PENDING_BLOCKED, FEWER_THREADS}},
        {"*MaxMem*Per[JNL]*", {PENDING_BLOCKED, LESS_MEMORY}},
        {"*Max*Per[JN]*",
         {PENDING_BLOCKED, "ask for less of that resource in --slurm-option" OR_RAISE}},
        {"QOSMin*",
         {PENDING_BLOCKED, "ask for more of that resource, or for another QOS, in --slurm-option"}},
        {"PartitionNodeLimit",
         {PENDING_BLOCKED,
          "choose a --slurm-partition that takes jobs of one node, and has a node up"}},
        {"PartitionConfig",
         {PENDING_BLOCKED, "choose a --slurm-partition that admits this user, account and request, "
                           "or have its limits changed"}},
        {"AccountNotAllowed", {PENDING_BLOCKED, OTHER_ACCOUNT}},
        {"Job's account not *", {PENDING_BLOCKED, OTHER_ACCOUNT}},
        {"QOSNotAllowed", {PENDING_BLOCKED, OTHER_QOS}},
        {"Job's QOS not *", {PENDING_BLOCKED, OTHER_QOS}},
        {"*not in group permitted*",
         {PENDING_BLOCKED, "choose a --slurm-partition that admits this user"}},
        {"InvalidAccount", {PENDING_ABANDONED, OTHER_ACCOUNT}},
        {"InvalidQOS", {PENDING_ABANDONED, OTHER_QOS}},
        {"BadConstraints",
         {PENDING_ABANDONED,
          "no node has what it asks for, so change --slurm-option or --slurm-partition"}},
        {"DependencyNeverSatisfied",
         {PENDING_ABANDONED, "take the --dependency out of --slurm-option"}},
        {"Reservation*[Dd]eleted", {PENDING_ABANDONED, OTHER_RESERVATION}},
        {"Reservation*[Ii]nvalid", {PENDING_ABANDONED, OTHER_RESERVATION}},
    };
    for (size_t i = 0; i < LENGTH(reasons); i++)
        if (fnmatch(reasons[i].pattern, reason, 0) == 0)
            return reasons[i].pending;
    return (struct pending){PENDING_ORDINARY, NULL};
}

static bool blames_the_node(const char *log)
{
    static const char *const signs[] = {
        /* The shell or the loader could not start the program. */
        "not found",
        "No such file",
        "Permission denied",
        "Exec format error",
        "error while loading shared libraries",
        /* The program could not use the spool, or is older than the daemon. */
        "cannot read",
        "cannot write",
        "cannot create",
        "task file",
        "upgrade ashkind",
        "this program reads up to",
        "ASHKIND_ISA",
        /* Slurm took the node away. */
        "DUE TO PREEMPTION",
        "DUE TO NODE FAILURE",
    };
    for (size_t i = 0; i < LENGTH(signs); i++)
        if (strstr(log, signs[i]))
            return true;
    return false;
}

bool diagnose_own_fault(const char *state, const char *log)
{
    /* The worker gave up or crashed, outgrew its memory, or could not do one sweep in the time. */
    static const char *const states[] = {"FAILED", "OUT_OF_MEMORY", "TIMEOUT"};
    if (!log || blames_the_node(log))
        return false;
    if (!state)
        return strstr(log, "ashkind: ") != NULL; /* which starts the worker's error messages */
    for (size_t i = 0; i < LENGTH(states); i++)
        if (strcmp(state, states[i]) == 0)
            return true;
    return false;
}
