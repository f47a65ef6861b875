#pragma once

// What the readers of all pose graph formats share: the walk over the lines, and every check that
// does not depend on how a line is spelt.

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/graph/pose_graph.h"
#include "common/io/pose_text.h"
#include "common/io/read_options.h"

namespace covey {

/// The max number of lines in a pose graph file.
inline constexpr std::size_t kMaxLines = 20'000'000;

/// Throws InputError if `text` has more than kMaxLines lines.
void check_line_count(std::string_view text, std::string_view file);

/// Builds and validates a PoseGraph while a reader of some format parses the lines of one file.
class GraphBuilder {
 public:
  /// The arguments must outlive the object.
  GraphBuilder(std::string_view text, std::string_view file, const ReadOptions& options);

  /// Calls `read_line` at each line that has a field, and returns the graph. A line at which that
  /// throws InputError is skipped or refused, as the options say. `warnings` may be null. Call
  /// once.
  PoseGraph build(const std::function<void()>& read_line, Warnings* warnings);

  LineReader& line() { return line_; }
  const ReadOptions& options() const { return options_; }

  /// Throws InputError for the current line, even if bad lines are to be skipped.
  [[noreturn]] void refuse(std::string_view cause) const;

  /// Sets the graph's dimension, or refuses the file if an earlier line had the other dimension.
  /// `subject` names the current line in that message.
  void set_dimension(int dimension, std::string_view subject);

  /// Adds a pose. Like add_point() and add(), it throws InputError if the current line still has
  /// unread fields.
  void add_pose(const Vertex& vertex);
  void add_point(Key key, const Vector3& position);
  /// Adds a measurement, with kappa and tau computed from its information matrix.
  void add(const Measurement& measurement);
  void fix(Key key);

 private:
  void read_lines(const std::function<void()>& read_line);
  void weigh(Measurement& measurement);
  void note_if_indefinite(const Information& information);
  void resolve_points();
  void resolve_fixed();

  LineReader line_;
  const ReadOptions& options_;
  PoseGraph graph_;
  TrajectoryBuilder vertices_;
  /// The line that set the graph's dimension; 0 until one has.
  std::size_t dimension_line_ = 0;
  /// For each point, the first line that shows it to be one.
  std::map<Key, std::size_t> point_lines_;
  /// For each fixed key, the first line that fixes it.
  std::map<Key, std::size_t> fix_lines_;
  /// Each use of a key as a pose, with its line.
  std::vector<std::pair<Key, std::size_t>> pose_lines_;
  std::size_t skipped_ = 0;
  std::string first_skipped_;
  /// The first line whose matrix is usable, but indefinite as a whole; 0 if there is none.
  std::size_t indefinite_line_ = 0;
};

}  // namespace covey
