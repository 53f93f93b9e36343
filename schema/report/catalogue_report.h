/* The catalogue of results, for clients. The caller deletes the documents. */
#pragma once

#include <cjson/cJSON.h>

cJSON *catalogue_json(void);

/* The OpenAPI document, with the names and the meanings of the catalogue filled in. */
cJSON *openapi_json(void);
