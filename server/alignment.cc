#include "server/alignment.h"

#include <cmath>
#include <utility>

#include "common/graph/spanning_tree.h"
#include "common/wire/message.h"
#include "common/wire/poses.h"
#include "server/parts.h"

namespace covey {
namespace {

/// `first_piece` numbers all robots' pieces in one sequence.
FrameLink read_link(const v1::PieceLink& link, MemberId sender, std::span<const int> first_piece,
                    int dimension) {
  const auto number = [&](MemberId owner, std::uint32_t piece) {
    wire::require(owner < first_piece.size() - 1, "a link names an unknown robot");
    const std::int64_t index = std::int64_t{first_piece[owner]} + piece;
    wire::require(index < first_piece[owner + 1], "a link names an unknown piece");
    return static_cast<int>(index);
  };
  wire::require(std::isfinite(link.variance()) && link.variance() >= 0, "a variance is invalid");
  return {number(sender, link.piece()), number(link.neighbour(), link.neighbour_piece()),
          wire::read_poses(link.pose(), dimension, 1).front(), link.variance()};
}

}  // namespace

std::vector<v1::AlignReply> align_pieces(const Roster& roster,
                                         std::span<const v1::AlignRequest* const> requests) {
  // A robot with no links has no part in this, so its dimension does not matter.
  const auto dimension_of = [&](MemberId agent) {
    return requests[agent]->dimension() == 2 ? 2 : 3;
  };

  std::vector<int> first_piece{0};
  for_each_agent(roster, [&](MemberId agent) {
    wire::require(std::cmp_less_equal(requests[agent]->pieces(), requests[agent]->links_size()),
                  "it has more pieces than links");
    first_piece.push_back(first_piece.back() + static_cast<int>(requests[agent]->pieces()));
  });
  std::vector<FrameLink> links;
  for_each_agent(roster, [&](MemberId agent) {
    for (const v1::PieceLink& link : requests[agent]->links()) {
      links.push_back(read_link(link, agent, first_piece, dimension_of(agent)));
    }
  });

  const ChainedFrames chained = chain_frames(first_piece.back(), links);

  std::vector<v1::AlignReply> replies(roster.size());
  auto link = links.begin();
  for (MemberId agent = 0; agent < roster.size(); ++agent) {
    v1::AlignReply& reply = replies[agent];
    for (int piece = first_piece[agent]; piece < first_piece[agent + 1]; ++piece) {
      wire::write_pose(chained.poses[piece], dimension_of(agent), *reply.mutable_frames());
      if (chained.roots[chained.tree[piece]] == piece)
        reply.add_anchored(piece - first_piece[agent]);
    }
    for (int count = 0; count < requests[agent]->links_size(); ++count, ++link) {
      wire::write_pose(chained.poses[link->to], dimension_of(agent), *reply.mutable_frames());
    }
  }
  return replies;
}

}  // namespace covey
