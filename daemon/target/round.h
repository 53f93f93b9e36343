/* One round of one target: analyses its jobs, has the engine plan, and commits the decision. */
#pragma once

#include "daemon/service.h"
#include "daemon/store/targets.h"

/* An analysis that fails closes the target as not met, and says why. This returns false only if
 * nothing was decided: the jobs changed meanwhile, the disk took no write, or the daemon stops. */
bool round_decide(const struct service *service, const struct due_target *due, struct error *error);
