#include "agent/init/align_pieces.h"

#include <utility>

#include "agent/peer/flood.h"
#include "common/wire/poses.h"
#include "covey/v1/rounds.pb.h"

namespace covey {
namespace {

Matrix as_matrix(const Pose& pose) {
  Matrix matrix(3, 4);
  matrix << pose.rotation, pose.translation;
  return matrix;
}

Pose as_pose(const Matrix& matrix) { return {matrix.leftCols<3>(), matrix.col(3)}; }

}  // namespace

Alignment align_at_hub(const AgentContext& agent, std::span<double> sums) {
  const int dimension = agent.graph.dimension;
  const int public_pieces = agent.pieces.public_pieces();
  v1::HubRequest request;
  v1::AlignRequest& align = *request.mutable_align();
  align.set_dimension(dimension);
  align.set_pieces(public_pieces);
  for (const Pieces::Link& link : agent.pieces.links()) {
    v1::PieceLink& message = *align.add_links();
    message.set_piece(link.piece);
    message.set_neighbour(link.neighbour);
    message.set_neighbour_piece(link.far_piece);
    wire::write_pose(link.piece_from_far, dimension, *message.mutable_pose());
    message.set_variance(static_cast<float>(link.variance));
  }
  const v1::AlignReply reply = agent.comm.ask(request, sums).align();

  Alignment alignment;
  wire::from_peer("The hub", [&] {
    alignment.team_from_piece =
        wire::read_poses(reply.frames(), dimension, public_pieces + agent.pieces.links().size());
    for (const std::uint32_t piece : reply.anchored()) {
      wire::require(std::cmp_less(piece, public_pieces), "an anchor is out of range");
      alignment.anchored.push_back(static_cast<int>(piece));
    }
  });
  // The hub never hears of pieces that touch no other robot. Each is a component of its own.
  const int pieces = static_cast<int>(agent.pieces.roots().size());
  alignment.team_from_piece.insert(alignment.team_from_piece.begin() + public_pieces,
                                   pieces - public_pieces, Pose{});
  for (int piece = public_pieces; piece < pieces; ++piece) alignment.anchored.push_back(piece);
  return alignment;
}

Alignment align_among_peers(const AgentContext& agent, std::span<double> sums) {
  agent.comm.add_up(sums, Stoppable::kNo);
  const auto carry = [](const Pieces::Link& link, const Matrix& team_from_far) {
    return as_matrix(as_pose(team_from_far) * inverse(link.piece_from_far));
  };
  Flooded frames = flood(agent, {agent.pieces.roots().size(), as_matrix({})}, carry);
  Alignment alignment{.anchored = std::move(frames.sources)};
  for (const Matrix& frame : frames.values) alignment.team_from_piece.push_back(as_pose(frame));
  return alignment;
}

}  // namespace covey
