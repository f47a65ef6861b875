#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// Returns `text` as a CSV cell: quoted if need be, and with an apostrophe first if a spreadsheet
/// would take it for a formula.
std::string csv_text(std::string_view text);

/// Returns the text of sweep.csv: a header, and a line for each run.
std::string format_csv(const std::vector<Row>& rows);

}  // namespace covey::sweep
