#include "runtime/member/live/track.h"

#include <algorithm>

namespace covey {

void Track::begin(Key key, const Pose* guess, bool is_point) {
  Pose pose = newest_ && !would_be_first(key) ? places_.at(*newest_).in_odometry : Pose();
  if (guess != nullptr) pose = *guess;
  places_[key] = {pose, team_from_odometry() * pose, is_point, key};
  roots_.push_back({key, pose});
  if (is_point) return;
  newest_ = newest_.value_or(key);
  horizon_ = std::max(horizon_.value_or(key), key);
}

void Track::extend(Key from, Key to, const Pose& relative, bool is_point) {
  const Place& known = places_.at(from);
  if (has(to) && !are_chained(from, to)) return join(known, to, relative);
  const auto [place, is_new] =
      places_.try_emplace(to, Place{{}, known.in_team * relative, is_point, known.root});
  place->second.in_odometry = known.in_odometry * relative;
  if (is_new) unsolved_.push_back({from, to, relative});
  if (is_point) return;
  if (to > from) newest_ = to;
  furthest_ = std::max({furthest_.value_or(to), from, to});
  horizon_ = std::max(horizon_.value_or(to), to);
}

void Track::join(const Place& known, Key to, const Pose& relative) {
  const Key root = places_.at(to).root;
  const Pose correction = known.in_odometry * relative * inverse(places_.at(to).in_odometry);
  Key last = to;
  for (auto& [key, place] : places_) {
    if (place.root != root) continue;
    place.root = known.root;
    place.in_odometry = correction * place.in_odometry;
    if (!place.is_point) last = key;
  }
  newest_ = std::max(newest_.value_or(last), last);
  furthest_ = std::max(furthest_.value_or(last), last);
}

void Track::adopt(const Trajectory& solved) {
  for (const auto& [key, pose] : solved) {
    if (const auto place = places_.find(key); place != places_.end()) place->second.in_team = pose;
  }
  std::erase_if(unsolved_, [&](const Step& step) { return find_pose(solved, step.to) != nullptr; });
  for (const auto& [from, to, relative] : unsolved_)
    places_.at(to).in_team = places_.at(from).in_team * relative;
}

Trajectory Track::estimate() const {
  Trajectory poses;
  poses.reserve(places_.size());
  for (const auto& [key, place] : places_) {
    poses.push_back({key, place.in_team});
    if (place.is_point) poses.back().pose.rotation.setIdentity();
  }
  return poses;
}

Pose Track::team_from_odometry() const {
  if (!newest_) return {};
  const Place& place = places_.at(*newest_);
  return place.in_team * inverse(place.in_odometry);
}

}  // namespace covey
