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

/// Below the header of a file in bench/. `read` takes a row's cells, with 0 for an empty one.
template <typename Row, typename Read>
std::vector<Row> read_table(const std::string& name, Read read) {
  std::ifstream file(COVEY_BENCH_FOLDER "/" + name);
  std::string line;
  if (!std::getline(file, line)) throw std::runtime_error("cannot read bench/" + name);
  std::vector<Row> rows;
  while (std::getline(file, line)) {
    std::istringstream cells(line + ',');
    std::stringstream fields;
    for (std::string cell; std::getline(cells, cell, ',');)
      fields << (cell.empty() ? "0" : cell) << ' ';
    read(fields, rows.emplace_back());
    if (!fields) throw std::runtime_error("a bad row in bench/" + name);
  }
  return rows;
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
  return read_table<Benchmark>("reference.csv", [](std::istream& fields, Benchmark& row) {
    fields >> row.name >> row.poses >> row.optimum >> row.max_iterations >> row.max_hops >>
        row.max_megabytes >> row.max_rbcd_iterations;
  });
}

std::ostream& operator<<(std::ostream& stream, const RotationBenchmark& benchmark) {
  return stream << benchmark.graph;
}

std::vector<RotationBenchmark> rotation_benchmarks() {
  const std::vector<Benchmark> graphs = benchmarks();
  return read_table<RotationBenchmark>(
      "rotations.csv", [&](std::istream& fields, RotationBenchmark& row) {
        fields >> row.graph.name >> row.optimum >> row.thesis_iterations >> row.thesis_kilobytes >>
            row.two_stage_cost >> row.unit_weight_optimum;
        row.graph = *std::ranges::find(graphs, row.graph.name, &Benchmark::name);
      });
}

}  // namespace covey
