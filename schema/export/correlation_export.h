/* The document of correlation_report.h as CSV and as text. */
#pragma once

#include "schema/export/format.h"

extern const struct formats correlation_formats;
