/* The instructions to xmgrace above a table, as in the .xvg files of GROMACS. They make the first
 * column the x axis, and name the columns: @ xaxis label "Time (ps)" and @ s0 legend "Pressure". */
#pragma once

#include "schema/table/frame.h"
#include "schema/table/layout.h"

/* Sets has_axis, and names the frame's columns unless a header stands nearer to the rows. */
void grace_label_columns(const struct table_layout *layout, struct frame *frame);
