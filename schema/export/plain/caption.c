#include "schema/export/plain/caption.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/model/exact.h"
#include "schema/export/plain/distinct.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/wording.h"
#include "schema/json/write.h"
#include "schema/spec/scan_spec.h"

enum { MOST_SIZES = 10 };

enum { COUPLINGS, SWEEPS, REPLICAS, SAMPLES, SIZES, VALUE_KINDS = SIZES + MOST_KINDS };

struct caption {
    const cJSON *study;
    bool is_scan;
    struct scan_spec scan;
    size_t jobs;
    cJSON *first; /* job's spec */
    struct kinds models, shapes, algorithms;
    struct values values[VALUE_KINDS]; /* with sizes for each shape */
    bool has_two_fields, has_potts_form;
};

struct caption *caption_create(const cJSON *study)
{
    struct caption *caption = allocate(1, sizeof *caption);
    caption->study = study;
    caption->is_scan =
        scan_spec_read(json_get(study, "scan"), NULL, &caption->scan, &(struct error){0});
    return caption;
}

static bool is_critical(const cJSON *spec, const struct model_spec *model)
{
    const struct lattice *lattice;
    if (!json_get(spec, "lattice") || json_get(spec, "disorder") ||
        !lattice_read(json_get(spec, "lattice"), &lattice, &(struct error){0}))
        return false;
    struct system system = {.geometry = geometry_of(lattice, MIN_SIZE)};
    model_spec_apply(model, &system);
    return exact_of(&system).critical == KNOWN_TRUE;
}

static void add_models(struct caption *caption, const cJSON *spec, const struct model_spec *from,
                       const struct model_spec *to)
{
    struct buffer words[2] = {0};
    for (enum wording wording = IN_FULL; wording <= IN_BRIEF; wording++) {
        word_models(from, to, wording, &words[wording]);
        if (wording == IN_FULL && caption->is_scan)
            buffer_printf(&words[wording], " (%zu steps)", caption->values[COUPLINGS].count);
        else if (wording == IN_FULL && is_critical(spec, from))
            buffer_add(&words[wording], " (critical)");
        word_disorder(json_get(spec, "disorder"), wording, &words[wording]);
    }
    kinds_add(&caption->models, words);
}

static void word_bonds(const struct graph_tally *graph, struct buffer *out)
{
    const size_t bonds = graph_tally_bonds(graph);
    buffer_printf(out, " with %zu bond%s%s", bonds, bonds == 1 ? "" : "s",
                  graph_tally_has_couplings(graph) ? ", some or all with couplings of their own"
                                                   : "");
}

static void add_shape(struct caption *caption, const cJSON *spec, const struct graph_tally *graph,
                      uint64_t sites)
{
    const bool is_lattice = json_get(spec, "lattice") != NULL;
    struct buffer words[2] = {0};
    for (enum wording wording = IN_FULL; wording <= IN_BRIEF; wording++) {
        if (is_lattice)
            word_shape(spec, wording, &words[wording]);
        else
            buffer_printf(&words[wording], "graph of %.0f sites", (double)sites);
    }
    if (graph->text_bytes > 0)
        word_bonds(graph, &words[IN_FULL]);
    const size_t place = kinds_add(&caption->shapes, words);
    if (place < MOST_KINDS)
        values_add(&caption->values[SIZES + place], json_get_number(spec, "size"));
}

void caption_add(struct caption *caption, const char *spec_text, const struct graph_tally *graph,
                 uint64_t sites)
{
    cJSON *spec = cJSON_Parse(spec_text);
    struct model_spec model;
    if (!model_spec_read(json_get(spec, "model"), NULL, &model, &(struct error){0})) {
        cJSON_Delete(spec); /* a damaged job says so itself */
        return;
    }
    caption->has_two_fields |= model.states[FIELD_TAU] > 1;
    caption->has_potts_form |= model.form == MODEL_POTTS || model.states[FIELD_SIGMA] > 2;
    if (caption->is_scan)
        values_add(&caption->values[COUPLINGS], scan_coupling_of(&caption->scan, &model));
    else
        add_models(caption, spec, &model, &model);
    add_shape(caption, spec, graph, sites);
    struct buffer words[2] = {0};
    for (enum wording wording = IN_FULL; wording <= IN_BRIEF; wording++)
        buffer_add(&words[wording], json_get_string(spec, "algorithm"));
    kinds_add(&caption->algorithms, words);
    values_add(&caption->values[SWEEPS], json_get_number(spec, "sweeps"));
    values_add(&caption->values[REPLICAS], json_get_number(spec, "replicas"));
    values_add(&caption->values[SAMPLES], json_get_number(json_get(spec, "disorder"), "samples"));
    if (caption->jobs++ == 0)
        caption->first = spec;
    else
        cJSON_Delete(spec);
}

static void add_sizes(const struct values *sizes, enum wording wording, struct buffer *out)
{
    if (sizes->count == 0)
        return;
    buffer_add(out, wording == IN_BRIEF ? " L=" : ", L = ");
    if (wording == IN_BRIEF || sizes->count > MOST_SIZES)
        values_word_range(sizes, wording == IN_BRIEF ? ".." : " to ", out);
    if (wording == IN_FULL && sizes->count > MOST_SIZES)
        buffer_printf(out, " (%zu sizes)", sizes->count);
    for (size_t i = 0; wording == IN_FULL && sizes->count <= MOST_SIZES && i < sizes->count; i++)
        buffer_printf(out, i ? ", %.0f" : "%.0f", sizes->of[i]);
}

/* Empties the text. */
static void put_text(cJSON *parent, const char *name, struct buffer *text)
{
    json_put_string(parent, name, text->bytes);
    buffer_release(text);
}

/* Adds the lines, and one cell in brief. `sizes` has an entry for each kind, or is NULL. */
static void put_kinds(cJSON *json, const char *lines_name, const char *cell_name,
                      struct kinds *kinds, const struct values *sizes)
{
    values_settle(&kinds->hashes);
    cJSON *lines = json_put_array(json, lines_name);
    struct buffer line = {0}, cell = {0};
    for (size_t i = 0; i < kinds->count; i++) {
        buffer_add(&line, kinds->words[i][IN_FULL]);
        add_sizes(sizes ? &sizes[i] : &(struct values){0}, IN_FULL, &line);
        put_text(lines, NULL, &line);
    }
    if (kinds->hashes.count > kinds->count) {
        buffer_printf(&line, "and %zu more", kinds->hashes.count - kinds->count);
        put_text(lines, NULL, &line);
    }
    buffer_add(&cell, kinds->words[0][IN_BRIEF]);
    add_sizes(sizes ? sizes : &(struct values){0}, IN_BRIEF, &cell);
    if (kinds->hashes.count > 1)
        buffer_printf(&cell, " and %zu more", kinds->hashes.count - 1);
    put_text(json, cell_name, &cell);
}

static void put_run(cJSON *json, const struct caption *caption)
{
    static const char *const nouns[] = {
        [SWEEPS] = "sweeps", [REPLICAS] = "replicas", [SAMPLES] = "samples of the disorder"};
    struct buffer run = {0};
    for (size_t i = 0; i < caption->algorithms.count; i++)
        buffer_printf(&run, "%s%s", i ? " and " : "", caption->algorithms.words[i][IN_FULL]);
    json_put_string(json, "algorithm", run.bytes);
    if (caption->study)
        buffer_printf(&run, ", %zu job%s of ", caption->jobs, caption->jobs == 1 ? "" : "s");
    for (int kind = SWEEPS; kind <= SAMPLES; kind++) {
        const struct values *values = &caption->values[kind];
        if (values->count == 0 || (kind == REPLICAS && values->of[values->count - 1] == 1))
            continue;
        buffer_add(&run, kind == SWEEPS && caption->study ? "" : ", ");
        values_word_range(values, " to ", &run);
        buffer_printf(&run, " %s", nouns[kind]);
    }
    const cJSON *seed = json_get(caption->study ? caption->study : caption->first, "seed");
    if (cJSON_IsString(seed))
        buffer_printf(&run, ", seed %s", seed->valuestring);
    else if (cJSON_IsNumber(seed))
        buffer_printf(&run, ", seed %.0f", seed->valuedouble);
    put_text(json, "run", &run);
}

static void put_lines(cJSON *json, struct caption *caption)
{
    for (size_t i = 0; i < VALUE_KINDS; i++)
        values_settle(&caption->values[i]);
    if (caption->is_scan) {
        const struct values *couplings = &caption->values[COUPLINGS];
        const struct model_spec low = scan_model_with(&caption->scan, couplings->of[0]),
                                high = scan_model_with(&caption->scan,
                                                       couplings->of[couplings->count - 1]);
        add_models(caption, caption->first, &low, &high);
    }
    put_kinds(json, "models", "model", &caption->models, NULL);
    put_kinds(json, "lattices", "lattice", &caption->shapes, &caption->values[SIZES]);
    put_run(json, caption);
    if (caption->values[SIZES].count == 1)
        json_put_number(json, "size", caption->values[SIZES].of[0]);
    if (!caption->has_two_fields)
        json_put_string(json, "only_field",
                        field_names[caption->has_potts_form ? FIELD_POTTS : FIELD_SIGMA]);
}

cJSON *caption_finish(struct caption *caption)
{
    cJSON *json = json_object();
    json_put_string(json, "name",
                    json_get_string(caption->study ? caption->study : caption->first, "name"));
    if (caption->jobs > 0)
        put_lines(json, caption);
    kinds_release(&caption->models);
    kinds_release(&caption->shapes);
    kinds_release(&caption->algorithms);
    for (size_t i = 0; i < VALUE_KINDS; i++)
        buffer_release(&caption->values[i].bytes);
    cJSON_Delete(caption->first);
    free(caption);
    return json;
}

static void list_lines(const char *label, const cJSON *lines, struct buffer *out)
{
    const cJSON *line;
    cJSON_ArrayForEach(line, lines)
        plain_labelled(line == lines->child ? label : "", line->valuestring, out);
}

void plain_caption(const cJSON *document, struct buffer *out)
{
    const cJSON *caption = json_get(document, "caption");
    plain_labelled("name", json_get_string(caption, "name"), out);
    list_lines("model", json_get(caption, "models"), out);
    list_lines("lattice", json_get(caption, "lattices"), out);
    plain_labelled("run", json_get_string(caption, "run"), out);
}

void plain_caption_of_results(const cJSON *document, struct buffer *out)
{
    plain_caption(document, out);
    if (json_get(document, "reweighted_to")) {
        plain_label("shown at", out);
        buffer_printf(out, "T = %.10g: these results are reweighted from the model above\n",
                      json_get_number(document, "reweighted_to"));
    }
    const char *state = json_get_string(json_get(document, "caption"), "state");
    const cJSON *final = json_get(document, "final");
    if (final ? cJSON_IsTrue(final) : !*state || strcmp(state, state_names[DONE]) == 0)
        return;
    plain_label("state", out);
    buffer_printf(out, "%s; these results are incomplete", state);
    if (json_get(document, "sweeps"))
        buffer_printf(out, ", from %.0f sweeps", json_get_number(document, "sweeps"));
    buffer_add(out, "\n");
}
