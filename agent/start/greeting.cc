#include "agent/start/greeting.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "common/wire/numbers.h"
#include "common/wire/poses.h"

namespace covey {
namespace {

constexpr int kLargestTag = std::numeric_limits<int>::max() - 1;

/// A positive number that changes with any weight, pose or end of the edges shared with each
/// neighbour, but not with their order.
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

void read_tags(const v1::PublicPoses& greeting, std::vector<SeparatorTag>& tags) {
  const std::vector<int> slots =
      wire::read_steps(wire::as_span(greeting.slot_steps()), -1, kLargestTag);
  const int count = greeting.keys_size();
  const bool coarse = !greeting.clusters().empty();
  wire::require(std::ssize(slots) == count && greeting.pieces_size() == count &&
                    (!coarse || greeting.clusters_size() == count),
                "its greeting's lists differ in length");
  for (int k = 0; k < count; ++k) {
    const std::uint32_t cluster = coarse ? greeting.clusters(k) : 0;
    wire::require(std::cmp_less(std::max(greeting.pieces(k), cluster), kLargestTag),
                  "an index is out of range");
    tags.push_back(
        {slots[k], static_cast<int>(greeting.pieces(k)), coarse ? static_cast<int>(cluster) : -1});
  }
}

}  // namespace

void greet_neighbours(const LocalGraph& graph, Radio& radio, std::span<const SeparatorTag> tags,
                      Poses& poses) {
  const Poses exact(poses.begin() + graph.interior, poses.begin() + graph.own);
  const std::vector<double> digest = digests(graph);
  for (std::size_t n = 0; n < graph.neighbours.size(); ++n) {
    const std::vector<int>& lent = graph.neighbours[n].lent;
    v1::PublicPoses greeting;
    greeting.set_dimension(graph.dimension);
    greeting.set_digest(digest[n]);
    wire::write_steps(lent, graph.interior - 1, *greeting.mutable_slot_steps());
    for (const int pose : lent) {
      const SeparatorTag& tag = tags[pose - graph.interior];
      greeting.add_keys(graph.keys[pose]);
      greeting.add_pieces(tag.piece);
      if (tag.cluster >= 0) greeting.add_clusters(tag.cluster);
      wire::write_pose(exact[pose - graph.interior], graph.dimension, *greeting.mutable_poses());
    }
    radio.team().send(graph.neighbours[n].rank, greeting.SerializeAsString());

    const Poses as_read = wire::read_poses(greeting.poses(), graph.dimension, lent.size());
    for (std::size_t k = 0; k < lent.size(); ++k) poses[lent[k]] = as_read[k];
  }
}

void hear_greetings(const LocalGraph& graph, Radio& radio, std::vector<SeparatorTag>& tags,
                    Poses& poses) {
  const std::vector<double> digest = digests(graph);
  for (std::size_t n = 0; n < graph.neighbours.size(); ++n) {
    const Neighbour& neighbour = graph.neighbours[n];
    radio.hear<v1::PublicPoses>(neighbour.rank, [&](const v1::PublicPoses& greeting) {
      const auto ghost_keys =
          std::span(graph.keys).subspan(neighbour.first_ghost, neighbour.ghosts);
      wire::require(std::cmp_equal(greeting.dimension(), graph.dimension),
                    "one of us has a 2D graph and the other a 3D one");
      wire::require(std::ranges::equal(greeting.keys(), ghost_keys) &&
                        std::abs(greeting.digest() - digest[n]) <= 1e-11 * digest[n],
                    "our inputs do not hold the same measurements between us");
      read_tags(greeting, tags);
      std::ranges::copy(wire::read_poses(greeting.poses(), graph.dimension, neighbour.ghosts),
                        poses.begin() + neighbour.first_ghost);
    });
  }
}

}  // namespace covey
