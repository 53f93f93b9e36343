#include "schema/report/catalogue_report.h"

#include "engine/analysis/study/catalogue.h"
#include "engine/base/memory.h"
#include "schema/embedded.h"
#include "schema/json/write.h"

cJSON *catalogue_json(void)
{
    cJSON *json = json_object(), *list = json_put_array(json, "results");
    for (const struct result *result = catalogue; result->name; result++) {
        cJSON *item = json_put_object(list, NULL);
        json_put_string(item, "name", result->name);
        json_put_string(item, "class", result_class_names[result->class]);
        json_put_string(item, "symbol", result->symbol);
        json_put_string(item, "latex", result->latex);
        json_put_string(item, "meaning", result->meaning);
        json_put_string(item, "source", result->source);
    }
    return json;
}

static cJSON *member(const cJSON *object, const char *name)
{
    return must(cJSON_GetObjectItemCaseSensitive(object, name));
}

/* Names each result of a class as a property of a schema whose members are all alike. */
static void list_properties(cJSON *schema, enum result_class class)
{
    const cJSON *each = member(schema, "additionalProperties");
    cJSON *properties = json_put_object(schema, "properties");
    FOR_EACH_RESULT(result, class) {
        cJSON *property = json_put_copy(properties, result->name, each);
        json_put_string(property, "title", result->symbol);
        json_put_string(property, "description", result->meaning);
    }
}

cJSON *openapi_json(void)
{
    cJSON *document = must(cJSON_ParseWithLength(openapi_files->bytes, openapi_files->size));
    const cJSON *schemas = member(member(document, "components"), "schemas");
    list_properties(member(schemas, "Exponents"), RESULT_EXPONENT);
    list_properties(member(schemas, "DerivedExponents"), RESULT_DERIVED);
    cJSON *targets = json_put_array(
        member(member(member(schemas, "TargetChange"), "properties"), "of"), "examples");
    for (const struct result *result = catalogue; result->name; result++)
        if (result->class != RESULT_OBSERVABLE)
            json_put_string(targets, NULL, result->name);
    return document;
}
