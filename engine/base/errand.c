#include "engine/base/errand.h"

_Thread_local const struct errand *current_errand;
