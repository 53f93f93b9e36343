/* Looks at the two texts that may be huge, a job's graph and a study's spec, without holding them
 * in memory as a query would. For the files of the store alone. The text must exist. */
#pragma once

#include "daemon/store/sql.h"
#include "schema/resource.h"
#include "schema/spec/graph_spec.h"

/* Of a job's graph, or of a study's spec. */
size_t text_size(struct txn *txn, struct resource owner);

/* Copies as much of its start as fits, with a terminating zero. */
void text_read_start(struct txn *txn, struct resource owner, char *out, size_t capacity);

struct graph_tally text_tally_graph(struct txn *txn, int64_t job);
