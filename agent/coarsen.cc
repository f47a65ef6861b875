#include "agent/coarsen.h"

#include <algorithm>
#include <span>
#include <vector>

#include "common/wire/numbers.h"
#include "common/wire/poses.h"
#include "covey/v1/coarsen.pb.h"

namespace covey {
namespace {

v1::KeyframeOffsets write_keyframe_offsets(const std::vector<Key>& keys,
                                           const KeyframeOffsets& keyframe_offsets, int dimension) {
  v1::KeyframeOffsets message;
  for (const Key key : keys) {
    const auto& [keyframe, offset] = keyframe_offsets.at(key);
    message.add_keyframes(keyframe);
    wire::write_pose(offset.pose, dimension, *message.mutable_poses());
    message.add_variances(offset.turn);
    message.add_variances(offset.shift);
    message.mutable_pivots()->Add(offset.pivot.begin(), offset.pivot.end());
  }
  return message;
}

void read_keyframe_offsets(const v1::KeyframeOffsets& message, std::span<const Key> keys,
                           const Share& share, KeyframeOffsets& keyframe_offsets) {
  const std::vector<Pose> poses =
      wire::read_poses(message.poses(), share.graph.dimension, keys.size());
  const std::vector<double> variances = wire::read_doubles(message.variances(), 2 * keys.size());
  const std::vector<double> pivots = wire::read_doubles(message.pivots(), 3 * keys.size());
  wire::require(std::cmp_equal(message.keyframes_size(), keys.size()),
                "its lists differ in length");
  wire::require_bounded(message.poses());
  wire::require_bounded(variances);
  wire::require_bounded(pivots);
  wire::require(std::ranges::none_of(variances, [](double x) { return x < 0; }),
                "a variance is negative");
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const Key keyframe = message.keyframes(static_cast<int>(k));
    wire::require(share.ownership.owner(keyframe) == share.ownership.owner(keys[k]),
                  "a keyframe is not its own");
    keyframe_offsets[keys[k]] = {
        keyframe, {poses[k], variances[2 * k], variances[2 * k + 1], Vector3(&pivots[3 * k])}};
  }
}

}  // namespace

Coarsening coarsen_together(Communicator& comm, const Share& share, const LocalGraph& graph,
                            double spacing) {
  Coarsening coarsening(share, spacing);
  KeyframeOffsets as_sent;
  for (const Neighbour& neighbour : graph.neighbours) {
    std::vector<Key> sent_poses;
    sent_poses.reserve(neighbour.sent_poses.size());
    for (const int pose : neighbour.sent_poses) sent_poses.push_back(graph.keys[pose]);
    const v1::KeyframeOffsets message =
        write_keyframe_offsets(sent_poses, coarsening.keyframe_offsets(), graph.dimension);
    comm.team().send(neighbour.member_id, message.SerializeAsString());
    read_keyframe_offsets(message, sent_poses, share, as_sent);
  }
  for (const Neighbour& neighbour : graph.neighbours) {
    comm.hear<v1::KeyframeOffsets>(neighbour.member_id, [&](const v1::KeyframeOffsets& message) {
      read_keyframe_offsets(message,
                            std::span(graph.keys).subspan(neighbour.first_ghost, neighbour.ghosts),
                            share, as_sent);
    });
  }
  coarsening.add_shared(share, as_sent);
  return coarsening;
}

Outcome for_the_full_graph(const Outcome& coarse) {
  return {.status = Status::kConverged,
          .reason = coarse.status == Status::kCertified
                        ? "The coarsened graph was solved to its proved optimum, which is near "
                          "that of the full graph but is not it."
                        : "The coarsened graph was solved, with no proof.",
          .rank = coarse.rank};
}

}  // namespace covey
