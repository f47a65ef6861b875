#include "agent/coarse.h"

#include <algorithm>
#include <span>
#include <vector>

#include "common/wire/numbers.h"
#include "common/wire/poses.h"
#include "covey/v1/coarse.pb.h"

namespace covey {
namespace {

v1::Tethers write_tethers(const std::vector<Key>& keys, const Tethers& tethers, int dimension) {
  v1::Tethers message;
  for (const Key key : keys) {
    const auto& [keyframe, offset] = tethers.at(key);
    message.add_keyframes(keyframe);
    wire::write_pose(offset.pose, dimension, *message.mutable_poses());
    message.add_variances(offset.turn);
    message.add_variances(offset.shift);
    message.mutable_pivots()->Add(offset.pivot.begin(), offset.pivot.end());
  }
  return message;
}

void read_tethers(const v1::Tethers& message, std::span<const Key> keys, const Share& share,
                  Tethers& tethers) {
  const std::vector<Pose> poses =
      wire::read_poses(message.poses(), share.graph.dimension, keys.size());
  const std::vector<double> variances = wire::read_doubles(message.variances(), 2 * keys.size());
  const std::vector<double> pivots = wire::read_doubles(message.pivots(), 3 * keys.size());
  wire::require(std::cmp_equal(message.keyframes_size(), keys.size()),
                "its lists differ in length");
  wire::require_modest(message.poses());
  wire::require_modest(variances);
  wire::require_modest(pivots);
  wire::require(std::ranges::none_of(variances, [](double x) { return x < 0; }),
                "a variance is negative");
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const Key keyframe = message.keyframes(static_cast<int>(k));
    wire::require(share.ownership.owner(keyframe) == share.ownership.owner(keys[k]),
                  "a keyframe is not its own");
    tethers[keys[k]] = {
        keyframe, {poses[k], variances[2 * k], variances[2 * k + 1], Vector3(&pivots[3 * k])}};
  }
}

}  // namespace

Coarsening coarsen_together(Radio& radio, const Share& share, const LocalGraph& graph,
                            double spacing) {
  Coarsening coarsening(share, spacing);
  Tethers as_sent;
  for (const Neighbour& neighbour : graph.neighbours) {
    std::vector<Key> lent;
    lent.reserve(neighbour.lent.size());
    for (const int pose : neighbour.lent) lent.push_back(graph.keys[pose]);
    const v1::Tethers message = write_tethers(lent, coarsening.tethers(), graph.dimension);
    radio.team().send(neighbour.rank, message.SerializeAsString());
    read_tethers(message, lent, share, as_sent);
  }
  for (const Neighbour& neighbour : graph.neighbours) {
    radio.hear<v1::Tethers>(neighbour.rank, [&](const v1::Tethers& message) {
      read_tethers(message, std::span(graph.keys).subspan(neighbour.first_ghost, neighbour.ghosts),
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
