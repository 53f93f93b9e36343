#include "schema/export/study_export.h"

#include <string.h>

#include "schema/json/read.h"
#include "schema/json/write.h"
#include "schema/report/scan_report.h"
#include "schema/report/study_results.h"

/* Stands for a list's items in the printed head. No JSON string holds this character unescaped. */
#define PLACE "\x01"

cJSON *study_export_model(const struct study_export *export, size_t index)
{
    return index < export->study->answer.study.group_count ? study_model_json(export->study, index)
                                                           : NULL;
}

const cJSON *study_export_transitions(const struct study_export *export)
{
    return json_get(json_get(export->head, "scan"), "transitions");
}

/* The head's text before the first list that is filled in, between two, or after the last. */
static void print_head_part(const struct study_export *export, size_t part, struct buffer *out)
{
    cJSON *head = cJSON_Duplicate(export->head, true),
          *scan = cJSON_GetObjectItemCaseSensitive(head, "scan");
    if (scan)
        json_put(json_put_array(scan, "curves"), NULL, cJSON_CreateRaw(PLACE));
    json_put(json_put_array(head, "models"), NULL, cJSON_CreateRaw(PLACE));
    struct buffer text = {0};
    json_print_pretty(head, &text);
    const char *start = text.bytes;
    for (; part > 0; part--)
        start += strcspn(start, PLACE) + 1;
    buffer_append(out, start, strcspn(start, PLACE));
    buffer_release(&text);
    cJSON_Delete(head);
}

/* Prints and deletes one item of a list that stands `depth` deep. */
static void print_item(cJSON *item, size_t index, size_t count, int depth, struct buffer *out)
{
    struct buffer text = {0};
    json_print_pretty(item, &text);
    buffer_add(out, index > 0 ? "," : "");
    for (const char *line = text.bytes; *line; line += strcspn(line, "\n") + 1) {
        buffer_append(out, "\n        ", 1 + 2 * (size_t)(depth + 1));
        buffer_append(out, line, strcspn(line, "\n"));
    }
    if (index + 1 == count)
        buffer_printf(out, "\n%*s", 2 * depth, "");
    buffer_release(&text);
    cJSON_Delete(item);
}

bool json_study_results(const struct study_export *export, size_t index, struct buffer *out)
{
    const struct analysed_study *study = export->study;
    if (export->only_model != SIZE_MAX) {
        cJSON_ReplaceItemInArray(cJSON_GetObjectItemCaseSensitive(export->head, "models"),
                                 (int)export->only_model,
                                 study_export_model(export, export->only_model));
        json_print_pretty(export->head, out);
        return false;
    }
    const size_t curves = study->answer.curves.count, models = study->answer.study.group_count;
    if (index == 0)
        print_head_part(export, 0, out);
    if (index < curves)
        print_item(scan_measured_json(&study->answer.curves.items[index]), index, curves, 2, out);
    if (index == curves && study->answer.is_scan)
        print_head_part(export, 1, out);
    if (index >= curves && index < curves + models)
        print_item(study_export_model(export, index - curves), index - curves, models, 1, out);
    if (index == curves + models)
        print_head_part(export, study->answer.is_scan ? 2 : 1, out);
    return index < curves + models;
}
