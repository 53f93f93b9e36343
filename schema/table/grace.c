#include "schema/table/grace.h"

#include <math.h>

#include "engine/base/memory.h"

struct labels {
    bool is_plot;     /* some instruction speaks of an axis or a data set */
    bool has_extras;  /* a set has more columns than y, as with @TYPE xydy */
    size_t last_line; /* that gives a legend */
    struct span x, y, legends[ROW_MAX_CELLS];
};

static bool take_keyword(struct span *text, const char *word)
{
    span_skip_space(text);
    return span_take_word(text, word);
}

static struct span quoted_part(struct span text)
{
    span_take_until(&text, span_of("\""));
    const char *end = memrchr(text.start, '"', span_length(text));
    return span_trim((struct span){text.start, end ? end : text.start});
}

/* Reads `s0 legend "E"`, or the older `legend string 0 "E"`. */
static void read_legend(struct span text, size_t line, struct labels *labels)
{
    const bool is_old = take_keyword(&text, "legend");
    if (!take_keyword(&text, is_old ? "string" : "s"))
        return;
    const double set = frame_label(span_take_token(&text, " \t"));
    if (!(set >= 0 && set < ROW_MAX_CELLS && set == floor(set)) ||
        !(is_old || take_keyword(&text, "legend")))
        return;
    labels->legends[(size_t)set] = quoted_part(text);
    labels->last_line = line;
    labels->is_plot = true;
}

static void read_instruction(struct span text, size_t line, struct labels *labels)
{
    struct span *axis = take_keyword(&text, "xaxis")   ? &labels->x
                        : take_keyword(&text, "yaxis") ? &labels->y
                                                       : NULL;
    if (axis) {
        /* `xaxis label font 4` is no label. */
        if (take_keyword(&text, "label") && span_begins_with(span_trim(text), "\"", 1))
            *axis = quoted_part(text);
        labels->is_plot = true;
    } else if (take_keyword(&text, "type")) {
        labels->has_extras = !span_is(span_trim(text), "xy") && !span_is(span_trim(text), "nxy");
        labels->is_plot = true;
    } else {
        read_legend(text, line, labels);
    }
}

/* A lone column is y. The label of the y axis stands in for the legend of the only set. */
static struct span label_of(const struct labels *labels, size_t column, size_t column_count)
{
    if (column == 0 && column_count > 1)
        return labels->x;
    const size_t set = column - (column_count > 1);
    if (set > 0 && labels->has_extras)
        return (struct span){0};
    const bool is_only_set = column_count <= 2 || labels->has_extras;
    return span_is_empty(labels->legends[set]) && is_only_set ? labels->y : labels->legends[set];
}

void grace_label_columns(const struct table_layout *layout, struct frame *frame)
{
    struct labels labels = {0};
    struct text_line line;
    for (struct lines lines = layout->above; !span_is_empty(lines.rest);) {
        struct span text = lines.rest;
        lines_next(&lines, &line);
        text.end = lines.rest.start;
        if (span_take(&text, '@'))
            read_instruction(text, line.number, &labels);
    }
    frame->has_axis = labels.is_plot && frame->column_count > 1;
    const struct header *header = &layout->header;
    if (!labels.is_plot || header_is_plain(header) || header->line.number > labels.last_line)
        return;
    for (size_t i = 0; i < frame->column_count; i++) {
        const struct span label = label_of(&labels, i, frame->column_count);
        frame_name_column(&frame->columns[i], span_is_empty(label) ? span_of("") : label);
        for (size_t j = 0; j < i; j++) /* legends may repeat, but the names of series may not */
            if (strcmp(frame->columns[j].name, frame->columns[i].name) == 0)
                frame_name_column(&frame->columns[i], span_of(""));
    }
}
