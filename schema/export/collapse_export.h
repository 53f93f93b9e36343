/* A data collapse as CSV. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

/* A row for each point. Each also has the fitted parameters, and the codes of the warnings. */
void csv_collapse(const cJSON *collapse, struct buffer *out);
