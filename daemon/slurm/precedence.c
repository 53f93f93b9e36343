#include "daemon/slurm/precedence.h"

#include "engine/base/memory.h"

void precedence_choose(const struct pending_element *line, size_t length,
                       const struct task *waiting, size_t count, struct buffer *out)
{
    int64_t highest_behind = INT64_MIN;
    size_t freed = 0;
    for (size_t i = length; i-- > 0;) {
        const int64_t priority = line[i].placement.priority;
        if (priority < highest_behind || (freed < count && priority < waiting[freed].priority)) {
            buffer_append(out, &line[i], sizeof line[i]);
            freed++;
        } else if (diagnose_pending(line[i].job->reason).kind == PENDING_ORDINARY) {
            /* One that Slurm has not looked at may yet start at once, or prove to be blocked. */
            highest_behind = MAX(highest_behind, priority);
        }
    }
}
