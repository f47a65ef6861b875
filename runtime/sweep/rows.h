#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/sweep/measures.h"
#include "runtime/sweep/runs.h"

namespace covey::sweep {

inline constexpr const char* kCsvFile = "sweep.csv";
inline constexpr const char* kPageFile = "sweep.html";

struct Row {
  Run run;
  Measures measures;
};

/// All of a grid's runs, each with its measures or still pending.
struct Sweep {
  /// The name of the grid's file.
  std::string name;
  std::vector<Row> rows;
  /// How many of the rows were taken from an earlier sweep in the same folder.
  std::size_t reused = 0;

  std::size_t count(std::string_view status) const {
    return std::ranges::count_if(rows,
                                 [&](const Row& row) { return row.measures.status == status; });
  }
};

}  // namespace covey::sweep
