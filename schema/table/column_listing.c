#include "schema/table/column_listing.h"

#include "schema/table/frame_read.h"
#include "schema/table/role_names.h"

static bool choose_all(struct frame *frame, void *has_columns, struct error *error)
{
    (void)error;
    for (size_t i = 0; i < frame->column_count; i++)
        frame->columns[i].use = USE_ANY;
    *(bool *)has_columns = true;
    return true;
}

struct frame *column_listing_read(const char *bytes, size_t size,
                                  const struct table_options *options, bool points,
                                  struct error *error)
{
    bool has_columns = false;
    const struct frame_request request = {
        options, points, points ? role_is_known : frame_is_locator_name, choose_all, &has_columns};
    struct frame *frame = frame_create();
    if (frame_read(bytes, size, &request, frame, error) || has_columns)
        return frame;
    frame_destroy(frame);
    return NULL;
}
