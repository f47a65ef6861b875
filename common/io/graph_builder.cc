#include "common/io/graph_builder.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "common/base/errors.h"
#include "common/graph/gauge.h"
#include "common/graph/weights.h"

namespace covey {
namespace {

/// The max number of bad lines. Skipping is slow, and a file with more is probably the wrong one.
constexpr std::size_t kMaxSkipped = 1'000'000;
/// Few files have shorter lines. Room that is reserved but not used costs nothing.
constexpr std::size_t kShortLineBytes = 64;
constexpr std::size_t kMaxReserved = 1'000'000;

/// An error that skipping the line would not fix.
class Refusal : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace

void check_line_count(std::string_view text, std::string_view file) {
  if (text.size() > kMaxLines && std::cmp_greater(std::ranges::count(text, '\n'), kMaxLines)) {
    throw InputError(fmt::format("{}: it has more than {} lines, the limit", file, kMaxLines));
  }
}

GraphBuilder::GraphBuilder(std::string_view text, std::string_view file, const ReadOptions& options)
    : line_(text, file), options_(options) {
  const std::size_t expected = std::min(text.size() / kShortLineBytes, kMaxReserved);
  vertices_.reserve(expected);
  graph_.measurements.reserve(expected);
}

PoseGraph GraphBuilder::build(const std::function<void()>& read_line, Warnings* warnings) {
  read_lines(read_line);
  graph_.vertices = std::move(vertices_).finish(line_.file());
  if (graph_.vertices.empty() && graph_.measurements.empty()) {
    throw InputError(fmt::format("{}: it has no vertices and no edges{}{}", line_.file(),
                                 skipped_ > 0 ? " that can be read: " : "", first_skipped_));
  }
  resolve_points();
  resolve_fixed();
  if (skipped_ > 0 && warnings != nullptr) {
    warnings->push_back(fmt::format("skipped {} bad line{}, starting with {}", skipped_,
                                    skipped_ == 1 ? "" : "s", first_skipped_));
  }
  if (indefinite_line_ > 0 && warnings != nullptr) {
    warnings->push_back(fmt::format(
        "{}:{}: the information matrix is indefinite as a whole, and later ones may be; "
        "only the blocks for translation and rotation are used",
        line_.file(), indefinite_line_));
  }
  return std::move(graph_);
}

void GraphBuilder::read_lines(const std::function<void()>& read_line) {
  while (line_.next_line()) {
    try {
      read_line();
    } catch (const Refusal&) {
      throw;
    } catch (const InputError& error) {
      if (!options_.offers_flags) throw;
      if (!options_.skip_bad_lines) {
        throw InputError(fmt::format("{}; --skip-bad-lines leaves such lines out", error.what()));
      }
      if (++skipped_ == 1) first_skipped_ = error.what();
      if (skipped_ > kMaxSkipped) refuse(fmt::format("more than {} lines are bad", kMaxSkipped));
    }
  }
}

void GraphBuilder::refuse(std::string_view cause) const {
  throw Refusal(line_.file(), line_.line(), cause);
}

void GraphBuilder::set_dimension(int dimension, std::string_view subject) {
  if (dimension_line_ == 0) {
    graph_.dimension = dimension;
    dimension_line_ = line_.line();
  } else if (dimension != graph_.dimension) {
    refuse(fmt::format("{} is {}D, but line {} is {}D; a graph cannot mix them", subject, dimension,
                       dimension_line_, graph_.dimension));
  }
}

void GraphBuilder::add_pose(const Vertex& vertex) {
  line_.finish();
  vertices_.add(vertex, line_.line());
  pose_lines_.emplace_back(vertex.key, line_.line());
}

void GraphBuilder::add_point(Key key, const Vector3& position) {
  line_.finish();
  vertices_.add({key, {.translation = position}}, line_.line());
  point_lines_.try_emplace(key, line_.line());
}

void GraphBuilder::add(const Measurement& measurement) {
  line_.finish();
  Measurement weighed = measurement;
  weigh(weighed);
  graph_.measurements.push_back(weighed);
  pose_lines_.emplace_back(measurement.from, line_.line());
  if (measurement.kind == Measurement::Kind::kLandmark) {
    point_lines_.try_emplace(measurement.to, line_.line());
  } else {
    pose_lines_.emplace_back(measurement.to, line_.line());
  }
}

void GraphBuilder::fix(Key key) { fix_lines_.try_emplace(key, line_.line()); }

void GraphBuilder::weigh(Measurement& measurement) {
  // Many files give edge after edge the same matrix.
  if (!graph_.measurements.empty()) {
    const Measurement& last = graph_.measurements.back();
    if (last.information == measurement.information && last.kind == measurement.kind &&
        last.relative.translation.isZero(0) == measurement.relative.translation.isZero(0)) {
      measurement.kappa = last.kappa;
      measurement.tau = last.tau;
      return;
    }
  }
  if (const WeightError weight_error = set_weights(measurement, graph_.dimension, options_.use)) {
    if (weight_error.suits_another_use) refuse(weight_error.cause);
    line_.fail(weight_error.cause);
  }
  if (options_.use == Use::kIsotropic) note_if_indefinite(measurement.information);
}

void GraphBuilder::note_if_indefinite(const Information& information) {
  if (indefinite_line_ > 0) return;
  const int dimension = graph_.dimension;
  const bool is_coupled =
      !unpack(information, dimension).topRightCorner(dimension, 6 - dimension).isZero(0);
  if (is_coupled && !is_semidefinite(information, dimension)) indefinite_line_ = line_.line();
}

void GraphBuilder::resolve_points() {
  if (point_lines_.empty()) return;
  for (const auto& [key, line] : pose_lines_) {
    const auto point = point_lines_.find(key);
    if (point == point_lines_.end()) continue;
    throw InputError(line_.file(), line,
                     fmt::format("{} is a pose here, but a point on line {}", key, point->second));
  }
  for (const auto& [key, line] : point_lines_) graph_.points.push_back(key);
}

void GraphBuilder::resolve_fixed() {
  if (fix_lines_.empty()) return;
  const std::vector<Key> keys = keys_of(graph_);
  for (const auto& [key, line] : fix_lines_) {
    if (!std::ranges::binary_search(keys, key)) {
      throw InputError(line_.file(), line,
                       fmt::format("FIX names pose {}, which no vertex or edge has", key));
    }
    graph_.fixed.push_back(key);
  }
  if (options_.is_part) return;
  if (const std::optional<Key> key = fixed_key_without_vertex(graph_)) {
    throw InputError(line_.file(), fix_lines_.at(*key),
                     fmt::format("FIX names pose {}, but no vertex says where it is", *key));
  }
}

}  // namespace covey
