#include "common/io/dpgo_csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "common/graph/symbol.h"
#include "common/io/graph_builder.h"

namespace covey {
namespace {

/// The required columns, in the order in which they are parsed. Any other column is ignored.
constexpr auto kColumns =
    std::to_array<std::string_view>({"robot_src", "pose_src", "robot_dst", "pose_dst", "tx", "ty",
                                     "tz", "qx", "qy", "qz", "qw", "kappa", "tau"});
constexpr std::string_view kSeparators = ",;\t|";
constexpr Key kLastRobot = 0xFF - 'a';

std::string_view trimmed(std::string_view cell) {
  constexpr std::string_view kPadding = " \t\"";
  cell.remove_prefix(std::min(cell.find_first_not_of(kPadding), cell.size()));
  return cell.substr(0, cell.find_last_not_of(kPadding) + 1);
}

std::vector<std::string_view> split_cells(std::string_view row, char separator) {
  std::vector<std::string_view> cells;
  bool is_quoted = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= row.size(); ++i) {
    if (i < row.size() && row[i] == '"') is_quoted = !is_quoted;
    if (i < row.size() && (row[i] != separator || is_quoted)) continue;
    cells.push_back(trimmed(row.substr(start, i - start)));
    start = i + 1;
  }
  return cells;
}

char separator_of(std::string_view header) {
  const std::size_t found = header.find_first_of(kSeparators);
  return found == std::string_view::npos ? ',' : header[found];
}

class CsvParser {
 public:
  CsvParser(std::string_view text, std::string_view file, const ReadOptions& options)
      : graph_(text, file, options), line_(graph_.line()) {}

  PoseGraph parse(Warnings* warnings) && {
    return graph_.build([&] { read_line(line_.whole_line()); }, warnings);
  }

 private:
  void read_line(std::string_view row) {
    const bool is_empty = row.find_first_not_of(",;|\t\" ") == std::string_view::npos;
    // Spreadsheets leave empty rows, and may state their separator on the first line.
    if (is_empty || same_word(trimmed(row).substr(0, 4), "sep=")) return;
    // Files joined by cat have a header each.
    if (is_dpgo_header(row)) {
      read_header(row);
    } else {
      read_row(row);
    }
  }

  void read_header(std::string_view row) {
    separator_ = separator_of(row);
    const std::vector<std::string_view> names = split_cells(row, separator_);
    width_ = names.size();
    while (names[width_ - 1].empty()) --width_;
    for (std::size_t i = 0; i < kColumns.size(); ++i) {
      const auto is_it = [&](std::string_view name) { return same_word(name, kColumns[i]); };
      if (const auto count = std::ranges::count_if(names, is_it); count != 1) {
        graph_.refuse(fmt::format("the header has {} column '{}'",
                                  count == 0 ? "no" : "more than one", kColumns[i]));
      }
      places_[i] = std::ranges::find_if(names, is_it) - names.begin();
    }
  }

  void read_row(std::string_view row) {
    if (width_ == 0) line_.fail("this line comes before the header");
    std::vector<std::string_view> cells = split_cells(row, separator_);
    while (cells.size() > width_ && cells.back().empty()) cells.pop_back();
    if (cells.size() != width_) {
      line_.fail(fmt::format("the row has {} cells, but the header {}", cells.size(), width_));
    }
    fields_.clear();
    for (std::size_t i = 0; i < kColumns.size(); ++i) {
      const std::string_view cell = cells[places_[i]];
      if (cell.empty() || cell.find_first_of(" \t") != std::string_view::npos) {
        line_.fail(fmt::format("{} is {}, not a number", kColumns[i], quote_field(cell)));
      }
      fields_.append(cell).push_back(' ');
    }
    line_.replace_rest(fields_);
    Measurement edge{.from = read_key(), .to = read_key(), .relative = read_pose(line_, 3)};
    const double kappa = line_.number();
    const double tau = line_.number();
    if (kappa <= 0 || tau < 0) line_.fail("kappa and tau must be positive");
    edge.information = isotropic_information(kappa, tau, 3);
    graph_.add(edge);
  }

  Key read_key() {
    const Key robot = line_.id();
    const Key pose = line_.id();
    if (robot > kLastRobot || pose >= kIndexLimit) {
      line_.fail(fmt::format("pose {} of robot {} is past the limits, pose {} and robot {}", pose,
                             robot, kIndexLimit - 1, kLastRobot));
    }
    return symbol_key('a' + robot, pose);
  }

  GraphBuilder graph_;
  LineReader& line_;
  char separator_ = ',';
  /// The number of columns; 0 before the header.
  std::size_t width_ = 0;
  /// The index in a row of each of kColumns.
  std::array<std::size_t, kColumns.size()> places_{};
  /// The current row's cells, in the order of kColumns.
  std::string fields_;
};

}  // namespace

bool is_dpgo_header(std::string_view line) {
  if (line.find('_') == std::string_view::npos) return false;
  const auto is_column = [](std::string_view cell) {
    return std::ranges::any_of(kColumns.begin(), kColumns.begin() + 4,
                               [&](std::string_view name) { return same_word(cell, name); });
  };
  return std::ranges::any_of(split_cells(line, separator_of(line)), is_column);
}

PoseGraph parse_dpgo_csv(std::string_view text, std::string_view file, const ReadOptions& options,
                         Warnings* warnings) {
  return CsvParser(text, file, options).parse(warnings);
}

}  // namespace covey
