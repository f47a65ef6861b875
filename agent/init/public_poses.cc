#include "agent/init/public_poses.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "common/wire/numbers.h"
#include "common/wire/poses.h"

namespace covey {
namespace {

constexpr int kLargestTag = std::numeric_limits<int>::max() - 1;

/// Returns, for each neighbour, a positive number that changes with any weight, pose or end of the
/// edges shared with it, but not with their order.
std::vector<double> digests(const LocalGraph& graph) {
  const Vector3 left(0.31, 0.47, 0.59);
  const Vector3 right(0.67, 0.23, 0.41);
  std::vector<double> sums(graph.neighbours.size(), 0);
  for (const Edge& edge : graph.edges) {
    if (graph.is_private(edge)) continue;
    const Key ends = (3 * graph.keys[edge.from] + graph.keys[edge.to]) % 97;
    const double shape = 4 + left.dot(edge.relative.rotation * right) +
                         std::atan(left.dot(edge.relative.translation));
    sums[graph.neighbour_of(std::max(edge.from, edge.to))] +=
        shape * static_cast<double>(100 + ends) * (std::sqrt(edge.kappa) + std::cbrt(edge.tau));
  }
  return sums;
}

void read_tags(const v1::PublicPoses& message, std::vector<SeparatorTag>& tags) {
  const std::vector<int> slots =
      wire::read_steps(wire::as_span(message.slot_steps()), -1, kLargestTag);
  const int count = message.keys_size();
  const bool has_clusters = !message.clusters().empty();
  wire::require(std::ssize(slots) == count && message.pieces_size() == count &&
                    (!has_clusters || message.clusters_size() == count),
                "the lists of its public poses differ in length");
  for (int k = 0; k < count; ++k) {
    const std::uint32_t cluster = has_clusters ? message.clusters(k) : 0;
    wire::require(std::cmp_less(std::max(message.pieces(k), cluster), kLargestTag),
                  "an index is out of range");
    tags.push_back({slots[k], static_cast<int>(message.pieces(k)),
                    has_clusters ? static_cast<int>(cluster) : -1});
  }
}

}  // namespace

void send_public_poses(const LocalGraph& graph, Communicator& comm,
                       std::span<const SeparatorTag> tags, Poses& poses) {
  const Poses exact(poses.begin() + graph.interior, poses.begin() + graph.own);
  const std::vector<double> digest = digests(graph);
  for (std::size_t n = 0; n < graph.neighbours.size(); ++n) {
    const std::vector<int>& sent_poses = graph.neighbours[n].sent_poses;
    v1::PublicPoses message;
    message.set_dimension(graph.dimension);
    message.set_digest(digest[n]);
    wire::write_steps(sent_poses, graph.interior - 1, *message.mutable_slot_steps());
    for (const int pose : sent_poses) {
      const SeparatorTag& tag = tags[pose - graph.interior];
      message.add_keys(graph.keys[pose]);
      message.add_pieces(tag.piece);
      if (tag.cluster >= 0) message.add_clusters(tag.cluster);
      wire::write_pose(exact[pose - graph.interior], graph.dimension, *message.mutable_poses());
    }
    comm.team().send(graph.neighbours[n].member_id, message.SerializeAsString());

    const Poses as_read = wire::read_poses(message.poses(), graph.dimension, sent_poses.size());
    for (std::size_t k = 0; k < sent_poses.size(); ++k) poses[sent_poses[k]] = as_read[k];
  }
}

void receive_public_poses(const LocalGraph& graph, Communicator& comm,
                          std::vector<SeparatorTag>& tags, Poses& poses) {
  const std::vector<double> digest = digests(graph);
  for (std::size_t n = 0; n < graph.neighbours.size(); ++n) {
    const Neighbour& neighbour = graph.neighbours[n];
    comm.hear<v1::PublicPoses>(neighbour.member_id, [&](const v1::PublicPoses& message) {
      const auto ghost_keys =
          std::span(graph.keys).subspan(neighbour.first_ghost, neighbour.ghosts);
      wire::require(std::cmp_equal(message.dimension(), graph.dimension),
                    "one of us has a 2D graph and the other a 3D one");
      wire::require(std::ranges::equal(message.keys(), ghost_keys) &&
                        std::abs(message.digest() - digest[n]) <= 1e-11 * digest[n],
                    "our inputs do not hold the same measurements between us");
      read_tags(message, tags);
      std::ranges::copy(wire::read_poses(message.poses(), graph.dimension, neighbour.ghosts),
                        poses.begin() + neighbour.first_ghost);
    });
  }
}

}  // namespace covey
