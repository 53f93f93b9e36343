#include "daemon/slurm/diagnosis.h"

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
