/* Collects what differs between the jobs of a study. Both structures start as zeros. */
#pragma once

#include "schema/export/plain/wording.h"

/* Numbers, such as sizes. Release `bytes`. */
struct values {
    struct buffer bytes;
    const double *of; /* these two are set by values_settle */
    size_t count;
};

void values_add(struct values *values, double value); /* NAN is passed over */

/* Sorts them, and drops the repetitions. Nothing may be added afterwards. */
void values_settle(struct values *values);

/* "8", or "8 to 64". There must be at least one. */
void values_word_range(const struct values *values, const char *to, struct buffer *out);

enum { MOST_KINDS = 6 };

/* Things in words, such as models: the first few, and a hash of every one so as to count them. */
struct kinds {
    size_t count;
    char *words[MOST_KINDS][2]; /* by enum wording */
    struct values hashes;
};

/* Empties the words. Returns their place, which is MOST_KINDS if they are past the first few. */
size_t kinds_add(struct kinds *kinds, struct buffer words[2]);
void kinds_release(struct kinds *kinds);
