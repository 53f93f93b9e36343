/* The self-dual curve of the symmetric model on the square lattice, for drawing. */
#pragma once

#include <cjson/cJSON.h>

/* The caller deletes the document. */
cJSON *phase_diagram_json(void);
