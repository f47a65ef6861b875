#pragma once

// The contents of report.json, for a run or for the evaluation of an estimate. docs/outputs.md
// gives the meaning of each figure.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/graph/trajectory_error.h"
#include "common/report/outcome.h"
#include "common/report/record.h"
#include "common/report/transports_used.h"

namespace covey {

/// A team's traffic in bytes. `uploaded` and `downloaded` are the parts to and from the hub.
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

/// The traffic that one member sent to another.
struct LinkReport {
  std::string from;
  std::string to;
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;
  /// The bytes sent in each phase that had any, by the phase's name.
  std::map<std::string, std::uint64_t> phases;
  TransportsUsed transports;
};

/// The bytes of sending the problem to one machine, and the solution back; see central.h.
struct CentralBytes {
  std::uint64_t problem = 0;
  std::uint64_t solution = 0;
};

/// The number of loop closures that a robust run classified, and how many it kept as inliers.
struct LoopClosures {
  std::uint64_t total = 0;
  std::uint64_t kept = 0;
};

/// Statistics of a live team's incremental updates, which take in new loop closures.
struct Updates {
  std::uint64_t count = 0;
  std::uint32_t median_hops = 0;
  std::uint32_t max_hops = 0;
};

/// How well a scene fits its observations, before and after bundle adjustment.
struct Fit {
  std::uint64_t observations = 0;
  bool in_pixels = true;
  /// The root mean square length of a residual, at the input's values.
  double initial_rms_error = 0;
  double rms_error = 0;
  std::optional<double> huber_cost;
  /// The name of the file or folder that has the solution.
  std::string solution;
};

/// The outcome and statistics of a whole team's run, as written to report.json.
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
  /// The number of packets that arrived malformed.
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
  /// With --coarsen, the number of poses in the coarse graph.
  std::optional<std::uint64_t> solved_poses;
  /// The number of connected components of the graph. A vertex with no measurement counts as one.
  std::uint64_t components = 1;
  /// The robots that no measurement ties to the rest.
  std::vector<std::string> unplaced;
  /// Advice to the user; empty if there is none.
  std::string hint;
};

/// The cost, certificate and error of an estimate that the user supplied for evaluation.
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
