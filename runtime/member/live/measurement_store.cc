#include "runtime/member/live/measurement_store.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "common/base/errors.h"
#include "runtime/member/live/journal.h"

namespace covey {
namespace {

bool sees_a_point(const Measurement& edge) { return edge.kind == Measurement::Kind::kLandmark; }

}  // namespace

std::size_t MeasurementStore::attach_journal(Journal& journal) {
  std::size_t measurements = 0;
  journal.recover([&](const PoseGraph& entry, MeasurementRole role) {
    add(entry, role);
    measurements += entry.measurements.size();
  });
  journal_ = &journal;
  recovered_to_ = track_.furthest();
  return measurements;
}

void MeasurementStore::add(const PoseGraph& entries, MeasurementRole role) {
  const std::scoped_lock lock(mutex_);
  if (is_closed_) throw InputError("the robot's input has ended");
  const int dimension = entries.dimension;
  if (dimension_ != 0 && dimension != dimension_ && !keys_of(entries).empty()) {
    throw InputError(fmt::format("it is {}D, but what came before is {}D", dimension, dimension_));
  }
  for (const Vertex& vertex : entries.vertices) {
    if (!is_own(vertex.key)) continue;
    PoseGraph entry{.dimension = dimension, .vertices = {vertex}};
    if (is_point(entries, vertex.key)) entry.points = {vertex.key};
    if (!accept(entry)) continue;
    vertices_[vertex.key] = vertex.pose;
    is_point_.try_emplace(vertex.key, !entry.points.empty());
  }
  for (const Measurement& edge : entries.measurements) {
    check(edge);
    const PoseGraph entry{.dimension = dimension, .measurements = {edge}};
    if (role == MeasurementRole::kOdometry) check_mission(entry);
    if (!accept(entry, role)) continue;
    is_point_[edge.from] = false;
    is_point_[edge.to] = sees_a_point(edge);
    admit({edge, role});
  }
  for (const Key key : entries.fixed) {
    if (is_own(key) && accept({.fixed = {key}}) && fixed_.insert(key).second) ++revision_;
  }
}

bool MeasurementStore::accept(const PoseGraph& entry, MeasurementRole role) {
  const bool is_new = journal_ == nullptr || journal_->append(entry, role);
  if (entry.fixed.empty()) dimension_ = entry.dimension;
  return is_new;
}

/// Throws InputError if odometry between recovered poses differs from the journal's, which means
/// that the front end is on another mission.
void MeasurementStore::check_mission(const PoseGraph& step) const {
  const Measurement& edge = step.measurements.front();
  if (std::max(edge.from, edge.to) >= recovered_to_ || !track_.are_chained(edge.from, edge.to) ||
      journal_->has_recovered(step, MeasurementRole::kOdometry)) {
    return;
  }
  throw InputError(fmt::format(
      "{} has other odometry from {} to {}; for a new mission, use a new number or a new folder",
      journal_->path().string(), edge.from, edge.to));
}

void MeasurementStore::check(const Measurement& edge) const {
  for (const auto& [key, as_point] :
       {std::pair(edge.from, false), std::pair(edge.to, sees_a_point(edge))}) {
    if (!ownership_.owner(key))
      throw InputError(fmt::format("pose {} belongs to no agent of the team", key));
    const auto known = is_point_.find(key);
    if ((known != is_point_.end() && known->second != as_point) ||
        (as_point && edge.from == edge.to)) {
      throw InputError(fmt::format("{} cannot be both a pose and a point", key));
    }
  }
  if (!is_own(edge.from) && !is_own(edge.to)) {
    throw InputError(fmt::format("the edge from {} to {} touches none of this robot's poses",
                                 edge.from, edge.to));
  }
}

bool MeasurementStore::is_odometry(const Entry& entry) const {
  const Measurement& edge = entry.edge;
  if (edge.kind != Measurement::Kind::kRelative || edge.from == edge.to || !is_own(edge.from) ||
      !is_own(edge.to)) {
    return false;
  }
  if (entry.role != MeasurementRole::kUnlabelled) return entry.role == MeasurementRole::kOdometry;
  const auto [low, high] = std::minmax(edge.from, edge.to);
  return high - low == 1 || track_.newest().value_or(low) == low;
}

void MeasurementStore::begin(Key key) {
  const auto given = vertices_.find(key);
  track_.begin(key, given != vertices_.end() ? &given->second : nullptr, is_point_[key]);
  ++revision_;
}

void MeasurementStore::apply_odometry(const Entry& step) {
  const Measurement& edge = step.edge;
  const auto [low, high] = std::minmax(edge.from, edge.to);
  // A program's threads may add odometry out of order, but the first pose defines the frame.
  const bool is_first = step.role == MeasurementRole::kOdometry && track_.would_be_first(low);
  if (is_first || (!track_.has(low) && !track_.has(high))) begin(low);
  const Key from = track_.has(low) ? low : high;
  const Key to = from == low ? high : low;
  if (track_.has(to)) ++revision_;
  if (!track_.are_chained(from, to) || from == track_.newest())
    track_.extend(from, to, from == edge.from ? edge.relative : inverse(edge.relative));
}

/// Adds the entry to the graph and returns nullopt, or returns a pose that it must wait for.
std::optional<Key> MeasurementStore::place(const Entry& entry) {
  const Measurement& edge = entry.edge;
  const bool is_private = is_own(edge.from) && is_own(edge.to);
  if (is_odometry(entry)) {
    apply_odometry(entry);
  } else if (is_private && sees_a_point(edge) && track_.has(edge.from) && !track_.has(edge.to)) {
    track_.extend(edge.from, edge.to, edge.relative, /*is_point=*/true);
  } else {
    for (const Key key : {edge.from, edge.to}) {
      if (!is_own(key) || track_.has(key)) continue;
      if (!is_closed_ && !is_point_.at(key)) return key;
      begin(key);
    }
    if (is_private) ++revision_;
  }
  (is_private ? private_ : shared_).push_back(edge);
  return std::nullopt;
}

void MeasurementStore::admit(const Entry& first) {
  for (std::deque<Entry> queue(1, first); !queue.empty(); queue.pop_front()) {
    const Entry& entry = queue.front();
    if (const std::optional<Key> lacking = place(entry)) {
      waiting_.emplace(*lacking, entry);
      continue;
    }
    for (const Key key : {entry.edge.from, entry.edge.to}) {
      const auto [begin, end] = waiting_.equal_range(key);
      for (auto freed = begin; freed != end; ++freed) queue.push_back(freed->second);
      waiting_.erase(begin, end);
    }
  }
}

void MeasurementStore::expect_repeats() {
  const std::scoped_lock lock(mutex_);
  if (journal_ != nullptr)
    journal_->recover([](const PoseGraph& /*entry*/, MeasurementRole /*role*/) {});
}

void MeasurementStore::close() {
  const std::scoped_lock lock(mutex_);
  is_closed_ = true;
  while (!waiting_.empty()) admit(waiting_.extract(waiting_.begin()).mapped());
  for (const auto& [key, pose] : vertices_) {
    if (!track_.has(key)) begin(key);
  }
}

MeasurementStore::Summary MeasurementStore::summary(std::vector<Measurement>* shared) {
  const std::scoped_lock lock(mutex_);
  if (shared != nullptr) {
    shared->insert(shared->end(), shared_.begin(), shared_.end());
    shared_.clear();
  }
  return {dimension_, track_.horizon(), is_closed_, revision_, waiting_.size()};
}

MeasurementStore::Snapshot MeasurementStore::snapshot(const std::vector<Measurement>& named) {
  const std::scoped_lock lock(mutex_);
  std::set<Key> points;
  for (const Measurement& edge : named) {
    if (sees_a_point(edge) && is_point_.try_emplace(edge.to, true).first->second)
      points.insert(edge.to);
    const Key own = is_own(edge.from) ? edge.from : edge.to;
    if (!track_.has(own)) begin(own);
  }
  Snapshot now{{.dimension = dimension_, .measurements = private_},
               track_.estimate(),
               revision_,
               track_.roots().size()};

  // A root needs a vertex, as it may have no edge.
  std::map<Key, Pose> vertices;
  for (const auto& [key, pose] : track_.roots()) vertices[key] = pose;
  for (const auto& [key, pose] : now.estimate) {
    if (track_.has_point(key)) points.insert(key);
    const auto given = vertices_.find(key);
    if (given == vertices_.end()) continue;
    vertices[key] = given->second;
    if (fixed_.contains(key)) now.graph.fixed.push_back(key);
  }
  for (const auto& [key, pose] : vertices) now.graph.vertices.push_back({key, pose});
  now.graph.points.assign(points.begin(), points.end());
  return now;
}

void MeasurementStore::adopt(const Trajectory& solved) {
  const std::scoped_lock lock(mutex_);
  track_.adopt(solved);
}

Trajectory MeasurementStore::trajectory() const {
  const std::scoped_lock lock(mutex_);
  Trajectory poses = track_.estimate();
  std::erase_if(poses, [&](const Vertex& vertex) {
    return track_.has_point(vertex.key) || vertex.key > track_.furthest().value_or(vertex.key);
  });
  return poses;
}

Pose MeasurementStore::team_from_odometry() const {
  const std::scoped_lock lock(mutex_);
  return track_.team_from_odometry();
}

}  // namespace covey
