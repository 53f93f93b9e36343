#include "schema/spec/graph_spec.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/json/write.h"

static bool read_bond(const cJSON *json, struct graph *graph, size_t index,
                      const struct model_spec *model, struct error *error)
{
    const int length = cJSON_IsArray(json) ? cJSON_GetArraySize(json) : 0;
    if (length != 2 && length != 3 && length != 2 + SPIN_FIELDS) {
        json_reject(json, "[i, j], [i, j, J] or [i, j, J, Jp, K]", error);
        return false;
    }
    int64_t ends[2];
    const cJSON *item = json->child;
    for (int end = 0; end < 2; end++, item = item->next)
        if (!json_read_integer(item, 0, graph->sites - 1, &ends[end], error))
            return WITHIN(error, end ? "j" : "i");
    if (ends[0] == ends[1])
        return FAIL(error, ERROR_INVALID, "joins site %d to itself; a bond needs two sites",
                    (int)ends[0]);
    graph->bonds[index] = (struct bond){(uint32_t)ends[0], (uint32_t)ends[1]};

    if (!item)
        return true;
    if (!graph->couplings) {
        graph->couplings = allocate(graph->bond_count, sizeof *graph->couplings);
        for (size_t i = 0; i < graph->bond_count; i++)
            graph->couplings[i] = model_spec_weigh(model, model->given);
    }
    struct couplings given = {0};
    const double most = MAX_COUPLING * MIN(model->temperature, 1);
    for (int field = 0; item; field++, item = item->next)
        if (!json_read_number(item, -most, most, &given.of[field], error))
            return WITHIN(error, "%s", coupling_names[field]);
    graph->couplings[index] =
        model_spec_weigh(model, length == 3 ? model_spec_bond(model, given.of[0]) : given);
    return true;
}

static bool read_graph(const cJSON *json, const struct model_spec *model, struct graph *graph,
                       struct error *error)
{
    static const char *const names[] = {"sites", "bonds"};
    const cJSON *given[LENGTH(names)], *bond;
    int64_t sites;
    if (!json_bind(json, NAMES(names, LENGTH(names)), given, error))
        return false;
    if (!json_read_integer(given[0], 2, GRAPH_MAX_SITES, &sites, error))
        return WITHIN(error, "sites");
    if (!json_read_list(given[1], GRAPH_MAX_BONDS, "bonds", &graph->bond_count, error))
        return WITHIN(error, "bonds");
    graph->sites = (uint32_t)sites;
    graph->bonds = allocate(graph->bond_count, sizeof *graph->bonds);
    size_t index = 0;
    cJSON_ArrayForEach(bond, given[1]) {
        if (!read_bond(bond, graph, index, model, error))
            return WITHIN(error, "bonds[%zu]", index);
        index++;
    }
    return true;
}

void graph_tally_add(struct graph_tally *tally, const char *text, size_t size)
{
    size_t brackets = 0, commas = 0;
    for (size_t i = 0; i < size; i++) {
        brackets += text[i] == '[';
        commas += text[i] == ',';
    }
    *tally = (struct graph_tally){tally->text_bytes + size, tally->brackets + brackets,
                                  tally->commas + commas};
}

/* {"sites":3,"bonds":[[0,1],[1,2]]} has a bracket and two commas for each bond, and one more
 * bracket. Any further comma comes before a coupling. */
size_t graph_tally_bonds(const struct graph_tally *tally)
{
    return MAX(tally->brackets, 1) - 1;
}

bool graph_tally_has_couplings(const struct graph_tally *tally)
{
    return tally->commas > 2 * graph_tally_bonds(tally);
}

uint64_t graph_memory(size_t bonds, bool has_couplings)
{
    return bonds * (sizeof(struct bond) + (has_couplings ? sizeof(struct couplings) : 0));
}

static bool read_graph_text(const char *text, const struct model_spec *model, struct graph *graph,
                            struct error *error)
{
    static const char key[] = "\"sites\":";
    struct graph_tally tally = {0};
    graph_tally_add(&tally, text, strlen(text));
    graph->bond_count = graph_tally_bonds(&tally);
    const char *given = strstr(text, key), *end = text + tally.text_bytes, *at = strchr(text, '[');
    const long sites = given ? strtol(given + strlen(key), NULL, 10) : 0;
    if (sites < 2 || sites > GRAPH_MAX_SITES || !at || graph->bond_count == 0 ||
        graph->bond_count > GRAPH_MAX_BONDS)
        return FAIL(error, ERROR_DAMAGED, "is damaged in the database");
    graph->sites = (uint32_t)sites;
    graph->bonds = allocate(graph->bond_count, sizeof *graph->bonds);
    /* `at` is the bracket or the comma before each bond. */
    for (size_t index = 0; index < graph->bond_count; index++) {
        cJSON *bond = cJSON_ParseWithLengthOpts(at + 1, (size_t)(end - at), &at, false);
        const bool ok = bond && *at == (index + 1 < graph->bond_count ? ',' : ']')
                            ? read_bond(bond, graph, index, model, error)
                            : FAIL(error, ERROR_DAMAGED, "is damaged in the database");
        cJSON_Delete(bond);
        if (!ok)
            return WITHIN(error, "bonds[%zu]", index);
    }
    return true;
}

struct graph *graph_read(const cJSON *json, const struct model_spec *model, struct error *error)
{
    struct graph *graph = allocate(1, sizeof *graph);
    if (cJSON_IsRaw(json) ? read_graph_text(json->valuestring, model, graph, error)
                          : read_graph(json, model, graph, error))
        return graph;
    graph_destroy(graph);
    return NULL;
}

void graph_destroy(struct graph *graph)
{
    if (!graph)
        return;
    free(graph->bonds);
    free(graph->couplings);
    free(graph);
}

void graph_put(cJSON *spec, const cJSON *json)
{
    struct buffer text = {0};
    json_print(json, &text);
    json_put(spec, "graph", cJSON_CreateRaw(text.bytes));
    buffer_release(&text);
}
