#pragma once

// Real data sets, in the folder that the variable COVEY_DATA names.

#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

/// Begins each test that reads real data.
#define COVEY_SKIP_WITHOUT_DATA() \
  if (!::covey::has_data()) GTEST_SKIP() << "COVEY_DATA is not set"

namespace covey {

bool has_data();

/// For example data_path("dialects/rtabmap.g2o").
std::filesystem::path data_path(std::string_view relative);

/// A row of bench/reference.csv. The budgets are for a whole default solve by five robots.
struct Benchmark {
  std::string name;
  std::size_t poses = 0;
  double optimum = 0;
  int max_iterations = 0;
  int max_hops = 0;
  double max_megabytes = 0;
  /// The budget for RBCD++ to come within 1e-3 of the optimum from the two-stage initialisation.
  /// Zero if there is none.
  int max_rbcd_iterations = 0;

  std::filesystem::path path() const { return data_path("benchmarks/" + name + ".g2o"); }
};

/// Prints the name as an identifier, so testing::PrintToStringParamName() can name tests by it.
std::ostream& operator<<(std::ostream& stream, const Benchmark& benchmark);

/// Needs no data.
std::vector<Benchmark> benchmarks();

/// A row of bench/rotations.csv. Zero stands for a figure that is not known.
struct RotationBenchmark {
  Benchmark graph;
  double optimum = 0;
  double thesis_iterations = 0;
  double thesis_kilobytes = 0;
  double two_stage_cost = 0;
  double unit_weight_optimum = 0;
};

std::ostream& operator<<(std::ostream& stream, const RotationBenchmark& benchmark);

std::vector<RotationBenchmark> rotation_benchmarks();

}  // namespace covey
