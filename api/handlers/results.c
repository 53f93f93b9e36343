#include "api/handlers/handlers.h"
#include "daemon/analysis.h"

enum { DEFAULT_WIDTH = 1024, MAX_WIDTH = 8192 };

bool handle_results(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(
        request, request->resource.kind == KIND_JOB ? &job_results_formats : &study_results_formats,
        error);
    double window;
    return format && request_window(request, &window, error) && wait_for_end(request, error) &&
           reply_formatted(
               reply, format,
               analyse_results(request->service->store, request->resource, window, error));
}

bool handle_autocorrelation(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &correlation_formats, error);
    double window;
    return format && request_window(request, &window, error) &&
           reply_formatted(reply, format,
                           analyse_correlation(request->service->store, request->resource.id,
                                               request_parameter(request, "observable"), window,
                                               error));
}

bool handle_spins(const struct request *request, struct reply *reply, struct error *error)
{
    int64_t replica = 0, width = DEFAULT_WIDTH;
    return request_integer(request, "replica", 0, MAX_REPLICAS - 1, &replica, error) &&
           request_integer(request, "width", 1, MAX_WIDTH, &width, error) &&
           reply_json(reply, analyse_spins(request->service->store, request->resource.id,
                                           (uint32_t)replica, (uint32_t)width, error));
}

bool handle_study_fits(const struct request *request, struct reply *reply, struct error *error)
{
    const char *quantity = request_parameter(request, "observable");
    if (!quantity) {
        error_set(error, ERROR_SYNTAX, "observable",
                  "is required, such as chi_omega or tau_int.energy_omega");
        return false;
    }
    const struct format *format = reply_format(request, &fits_formats, error);
    struct ansatz ansatz;
    double window;
    int64_t model = -1;
    return format && requested_ansatz(request, &ansatz, error) &&
           request_window(request, &window, error) &&
           request_integer(request, "model", 0, JSON_MAX_INTEGER, &model, error) &&
           reply_formatted(reply, format,
                           analyse_study_fits(request->service->store, request->resource.id,
                                              quantity, &ansatz,
                                              model < 0 ? SIZE_MAX : (size_t)model, window, error));
}
