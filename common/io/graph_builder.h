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

/// No file may have more.
inline constexpr std::size_t kMaxLines = 20'000'000;

/// Throws InputError past that limit.
void check_line_count(std::string_view text, std::string_view file);

class GraphBuilder {
 public:
  /// The arguments must outlive the object.
  GraphBuilder(std::string_view text, std::string_view file, const ReadOptions& options);

  /// Calls `read_line` at each line that has a field. If that throws InputError the line is bad,
  /// and is skipped or refused as the options say. `warnings` may be null. Call it once.
  PoseGraph build(const std::function<void()>& read_line, Warnings* warnings);

  LineReader& line() { return line_; }
  const ReadOptions& options() const { return options_; }

  /// Refuses the file at this line, even if bad lines are to be skipped.
  [[noreturn]] void refuse(std::string_view cause) const;

  /// `subject` names the line in the message, if an earlier one had the other dimension.
  void set_dimension(int dimension, std::string_view subject);

  /// Each of these first checks that the line has no field left.
  void add_pose(const Vertex& vertex);
  void add_point(Key key, const Vector3& position);
  /// Works out its weights from its matrix.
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
  /// The first line that shows each key to be a point, or fixes it.
  std::map<Key, std::size_t> point_lines_;
  std::map<Key, std::size_t> fix_lines_;
  /// Each use of a key as a pose.
  std::vector<std::pair<Key, std::size_t>> pose_lines_;
  std::size_t skipped_ = 0;
  std::string first_skipped_;
  /// The first line whose matrix is usable, but indefinite as a whole; 0 if there is none.
  std::size_t indefinite_line_ = 0;
};

}  // namespace covey
