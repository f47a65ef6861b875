#include "tests/support/data.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace covey {
namespace {

std::filesystem::path data_folder() {
  const char* folder = std::getenv("COVEY_DATA");
  return folder == nullptr ? "" : folder;
}

Benchmark parse_benchmark(const std::string& row) {
  std::istringstream cells(row);
  std::stringstream fields;
  for (std::string cell; std::getline(cells, cell, ',');)
    fields << (cell.empty() ? "0" : cell) << ' ';
  Benchmark benchmark;
  fields >> benchmark.name >> benchmark.poses >> benchmark.optimum >> benchmark.max_iterations >>
      benchmark.max_hops >> benchmark.max_megabytes >> benchmark.max_rbcd_iterations;
  if (!fields) throw std::runtime_error("bad row in " COVEY_REFERENCE_FILE ": " + row);
  return benchmark;
}

}  // namespace

bool has_data() { return !data_folder().empty(); }

std::filesystem::path data_path(std::string_view relative) { return data_folder() / relative; }

std::ostream& operator<<(std::ostream& stream, const Benchmark& benchmark) {
  std::string identifier = benchmark.name;
  std::ranges::replace(identifier, '-', '_');
  return stream << identifier;
}

std::vector<Benchmark> benchmarks() {
  std::ifstream file(COVEY_REFERENCE_FILE);
  std::string row;
  if (!std::getline(file, row)) throw std::runtime_error("cannot read " COVEY_REFERENCE_FILE);
  std::vector<Benchmark> rows;
  while (std::getline(file, row)) rows.push_back(parse_benchmark(row));
  return rows;
}

}  // namespace covey
