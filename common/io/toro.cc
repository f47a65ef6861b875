#include "common/io/toro.h"

#include "common/geometry/rotation.h"
#include "common/graph/weights.h"
#include "common/io/pose_text.h"

namespace covey {
namespace {

/// 0 for an indefinite matrix, 1 for one with a singular block, and otherwise 2.
int soundness(const Information& information) {
  if (!is_semidefinite(information, 2)) return 0;
  return translation_weight(information, 2) && rotation_weight(information, 2) ? 2 : 1;
}

}  // namespace

Pose read_toro_pose(LineReader& line, int dimension) {
  if (dimension == 2) return read_pose(line, 2);
  Pose pose;
  for (double& coordinate : pose.translation) coordinate = line.number();
  for (int axis = 0; axis < 3; ++axis) {
    pose.rotation = exp_rotation(line.number() * Vector3::Unit(axis)) * pose.rotation;
  }
  return pose;
}

Information in_g2o_order(const Information& entries, ToroOrder order) {
  if (order == ToroOrder::kG2o) return entries;
  return {entries[0], entries[1], entries[4], entries[2], entries[5], entries[3]};
}

void ToroOrderVote::add_edge(LineReader& line) {
  for (std::size_t i = 0; i < 2 + toro_pose_fields(2); ++i) line.word();
  if (line.rest().empty()) return;
  Information entries{};
  for (std::size_t i = 0; i < information_size(2); ++i) entries[i] = line.number();
  const Information as_toro = in_g2o_order(entries, ToroOrder::kToro);
  lead_ += soundness(as_toro) - soundness(entries);
  is_ambiguous_ = is_ambiguous_ || (as_toro != entries && soundness(entries) > 0);
}

ToroOrder ToroOrderVote::winner() const {
  if (lead_ == 0 && is_ambiguous_) return ToroOrder::kAuto;
  return lead_ < 0 ? ToroOrder::kG2o : ToroOrder::kToro;
}

}  // namespace covey
