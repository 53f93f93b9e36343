#include "schema/report/phases_report.h"

cJSON *report_walk(cJSON *parent, const struct walk *walk)
{
    cJSON *json = json_put_object(parent, "multicanonical");
    json_put_bool(json, "weights_converged",
                  walk->replicas > 0 && walk->converged == walk->replicas);
    json_put_number(json, "weights_roughness", walk->replicas > 0 ? walk->roughness : NAN);
    json_put_number(json, "learning_round_trips", walk->learning_trips);
    json_put_number(json, "round_trips", walk->round_trips);
    return json;
}

static void put_coexistence(cJSON *parent, const struct phases *phases)
{
    if (!phases->are_weighed)
        return;
    const struct coexistence *found = &phases->coexistence;
    cJSON *json = json_put_object(parent, "coexistence");
    json_put_estimate(json, "temperature", found->temperature);
    json_put_estimate(json, "latent_heat", found->latent_heat);
    json_put_estimate(json, "ordered_energy", found->ordered_energy);
    json_put_estimate(json, "disordered_energy", found->disordered_energy);
    json_put_estimate(json, "barrier", found->barrier);
    json_put_count(json, "ordered_states", found->ordered_states);
    json_put_count(json, "crossings", phases->crossings);
}

void report_phases(cJSON *parent, const struct results_summary *summary)
{
    put_coexistence(parent, &summary->phases);
    if (summary->walk.replicas == 0)
        return;
    cJSON *json = report_walk(parent, &summary->walk);
    json_put_number(json, "sweeps_per_round_trip",
                    (double)summary->sweeps / summary->walk.round_trips);
    cJSON *range = json_put_array(json, "temperature_range");
    json_put_number(range, NULL, summary->temperature_range[0]);
    json_put_number(range, NULL, summary->temperature_range[1]);
}

void report_order(cJSON *parent, enum transition_order order, const struct coexistence_limit *limit,
                  bool is_temperature)
{
    json_put_string(parent, "order", transition_orders[order]);
    if (limit->size_count == 0)
        return;
    cJSON *json = json_put_object(parent, "coexistence");
    if (is_temperature)
        json_put_estimate(json, "temperature", limit->place);
    json_put_estimate(json, "latent_heat", limit->latent_heat);
    json_put_estimate(json, "ordered_energy", limit->ordered_energy);
    json_put_estimate(json, "disordered_energy", limit->disordered_energy);
    json_put_estimate(json, "interface_tension", limit->tension);
    json_put_estimate(json, "twice_interface_tension", limit->twice_tension);
    cJSON *sizes = json_put_array(json, "sizes");
    for (size_t i = 0; i < limit->size_count; i++)
        json_put_count(sizes, NULL, limit->sizes[i]);
}

cJSON *energy_histogram_json(const struct energy_histogram *histogram,
                             const struct results_summary *summary)
{
    cJSON *json = json_object();
    json_put_number(json, "temperature", histogram->temperature);
    json_put_number(json, "bin_width", histogram->width);
    json_put_count(json, "series_sweeps", summary->series_sweeps);
    cJSON *bins = json_put_array(json, "bins");
    for (size_t i = 0; i < histogram->count; i++) {
        const struct histogram_point *point = &histogram->points[i];
        cJSON *bin = json_put_object(bins, NULL);
        json_put_number(bin, "energy", point->energy);
        json_put_number(bin, "probability", point->probability.value);
        json_put_number(bin, "error", point->probability.error);
        json_put_number(bin, "samples", point->samples);
    }
    put_coexistence(json, &summary->phases);
    report_warnings(json, &summary->doubts);
    return json;
}
