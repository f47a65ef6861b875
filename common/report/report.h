#pragma once

// A whole run, and the judgement of an estimate, as report.json has them. docs/outputs.md gives
// the meaning of each figure.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/graph/trajectory_error.h"
#include "common/report/outcome.h"
#include "common/report/record.h"

namespace covey {

struct ByteTotals {
  std::uint64_t sent = 0;
  std::uint64_t uploaded = 0;
  std::uint64_t downloaded = 0;
  std::uint64_t resent = 0;
  std::uint64_t dropped = 0;
};

struct PhaseReport {
  PhaseRecord record;
  std::uint64_t bytes = 0;
  std::uint64_t uploaded = 0;
};

struct MemberReport {
  std::string name;
  std::int64_t pid = 0;
  std::uint64_t poses = 0;
  std::uint64_t public_poses = 0;
  std::uint64_t bytes_sent = 0;
  std::uint64_t bytes_received = 0;
  std::uint64_t peak_memory_bytes = 0;
};

struct LinkReport {
  std::string from;
  std::string to;
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;
  /// The bytes of each phase that had any.
  std::map<std::string, std::uint64_t> phases;
};

/// What solving on one machine would have sent; see central.h.
struct CentralBytes {
  std::uint64_t problem = 0;
  std::uint64_t solution = 0;
};

/// Of a robust run: the measurements that were not trusted, and those of them that count in full.
struct LoopClosures {
  std::uint64_t judged = 0;
  std::uint64_t kept = 0;
};

/// Of a live run: the epochs that worked in new loop closures.
struct Updates {
  std::uint64_t count = 0;
  std::uint32_t median_hops = 0;
  std::uint32_t max_hops = 0;
};

/// Of bundle adjustment: how well the scene fits its observations.
struct Fit {
  std::uint64_t observations = 0;
  bool in_pixels = true;
  /// The root mean square length of a residual.
  double initial_rms_error = 0;
  double rms_error = 0;
  std::optional<double> huber_cost;
  /// The name of the file or folder that has the solution.
  std::string solution;
};

struct Report {
  Outcome outcome;
  double cost = 0;
  std::uint64_t iterations = 0;
  std::uint32_t hops = 0;
  std::uint32_t epochs = 1;
  /// The members that the team went on without.
  std::vector<std::string> missing;
  double seconds = 0;
  ByteTotals bytes;
  CentralBytes central_bytes;
  /// Packets that arrived malformed.
  std::uint64_t rejected = 0;
  std::optional<TrajectoryError> error;
  std::vector<NamedSetting> settings;
  std::vector<PhaseReport> phases;
  std::vector<MemberReport> agents;
  std::optional<MemberReport> server;
  std::vector<LinkReport> links;
  std::vector<TracePoint> trace;
  Sparsity sparsity;
  std::optional<LoopClosures> loop_closures;
  std::optional<Fit> fit;
  std::optional<Updates> updates;
  /// Of a coarsened graph.
  std::optional<std::uint64_t> solved_poses;
  /// Of the graph. A vertex with no measurement is one.
  std::uint64_t components = 1;
  /// The robots that no measurement ties to the rest.
  std::vector<std::string> unplaced;
  /// Advice to the user; empty if there is none.
  std::string hint;
};

/// How good someone's estimate is.
struct Evaluation {
  bool certified = false;
  std::string reason;
  double cost = 0;
  std::optional<double> lower_bound;
  std::optional<TrajectoryError> error;
  std::vector<NamedSetting> settings;

  std::string_view status() const { return certified ? "certified" : "evaluated"; }
};

}  // namespace covey
