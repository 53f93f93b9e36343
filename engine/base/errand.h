/* What a thread is working on, for a report of its crash. The engine does not look inside. It only
 * hands the errand on to the threads that it starts. */
#pragma once

struct errand;

/* NULL for none. */
extern _Thread_local const struct errand *current_errand;
