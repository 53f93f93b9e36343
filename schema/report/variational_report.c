#include "schema/report/variational_report.h"

/* The weights describe the mode, and more digits would only be noise. */
static double rounded(double value)
{
    return round(1e4 * value) / 1e4 + 0;
}

static void put_terms(cJSON *list, const struct variational *variational)
{
    const struct slow_mode *mode = &variational->mode;
    for (size_t i = 0; i < variational->basis.count; i++) {
        if (mode->shares[i] == 0)
            continue;
        char name[TERM_NAME_SIZE];
        term_name(&variational->basis.terms[i], name);
        cJSON *term = json_put_object(list, NULL);
        json_put_string(term, "observable", name);
        json_put_number(term, "weight", rounded(mode->shares[i]));
        json_put_number(term, "correlation", rounded(mode->correlations[i]));
    }
}

void report_variational(cJSON *parent, const struct variational *variational)
{
    const struct slow_mode *mode = &variational->mode;
    const struct plateau *plateau = &mode->plateau;
    cJSON *json = json_put_estimate(parent, "tau_variational", slow_mode_tau(mode));
    json_put_string(json, "status", slow_mode_outcomes[mode->status].code);
    if (mode->status == SLOW_MODE_FOUND) {
        const size_t lag = plateau->ladder.lags[plateau->chosen];
        json_put_number(json, "statistical_error", plateau->tau.error);
        json_put_count(json, "t_min", lag);
        json_put_count(json, "t_max", lag + plateau->ladder.step);
        put_terms(json_put_array(json, "mode"), variational);
    } else {
        json_put_string(json, "reason", slow_mode_outcomes[mode->status].reason);
    }
    cJSON *list = plateau->clear_count > 0 ? json_put_array(json, "effective") : NULL;
    for (size_t i = 0; i < plateau->clear_count; i++)
        json_put_count(json_put_estimate(list, NULL, plateau->effective[i]), "lag",
                       plateau->ladder.lags[i]);
    json_put_estimate(parent, "li_sokal_ratio_variational", variational->ratio);
}
