/* The exponents of one of a study's groups, and whether they are critical ones at all. */
#pragma once

#include "engine/analysis/scaling/exponents.h"
#include "engine/analysis/study/study.h"

/* The steps of a scan are not meant to be critical. So they draw no warning for it, and get
 * asymptotic estimates only where they are known to be. The caller releases *out. */
void group_exponents(const struct group *group, bool is_scan_step, struct exponents *out);
