#include "agent/peer/exchange.h"

#include <array>
#include <bit>
#include <cstdint>

#include "agent/relaxation/lifted.h"
#include "common/base/hash.h"
#include "common/wire/numbers.h"

namespace covey {
namespace {

/// Returns a whole number of 40 bits, so that sums of many are exact in a double.
double checksum_of(const Matrix& rows) {
  constexpr unsigned kDroppedBits = 24;
  std::uint64_t hash = hash_of({});
  for (const double entry : entries(rows)) {
    // The wire does not keep the sign of a zero.
    const auto bytes = std::bit_cast<std::array<char, sizeof(double)>>(entry == 0 ? 0.0 : entry);
    hash = hash_of({bytes.data(), bytes.size()}, hash);
  }
  return static_cast<double>(hash >> kDroppedBits);
}

}  // namespace

void round_public_rows(const LocalGraph& graph, Index size, Matrix& x) {
  Matrix part = x.middleRows(graph.interior * size, graph.public_poses() * size);
  if (wire::narrowest_precision(entries(part)) == wire::Precision::kDouble) return;
  for (double& entry : entries(part)) entry = static_cast<float>(entry);
  x.middleRows(graph.interior * size, part.rows()) = part;
}

void send_rows(const AgentContext& agent, Index size, const Matrix& x) {
  for (const Neighbour& neighbour : agent.graph.neighbours) {
    const Matrix part = rows_of(x, size, neighbour.sent_poses);
    v1::Numbers message;
    wire::write_numbers(entries(part), wire::lossless_precision(entries(part)), message);
    agent.comm.team().send(neighbour.member_id, message.SerializeAsString());
  }
}

void receive_rows(const AgentContext& agent, const Neighbour& neighbour, Index size, Matrix& x) {
  Matrix part(neighbour.ghosts * size, x.cols());
  agent.comm.hear<v1::Numbers>(neighbour.member_id, [&](const v1::Numbers& message) {
    wire::read_numbers(message, entries(part));
  });
  x.middleRows(neighbour.first_ghost * size, part.rows()) = part;
}

void exchange_rows(const AgentContext& agent, Index size, Matrix& x) {
  send_rows(agent, size, x);
  for (const Neighbour& neighbour : agent.graph.neighbours) receive_rows(agent, neighbour, size, x);
}

void exchange_poses(const AgentContext& agent, Poses& poses) {
  const LocalGraph& graph = agent.graph;
  Lifted x = lift(graph, poses, graph.dimension);
  exchange_rows(agent, pose_rows(graph), x);
  poses = flatten(graph, x);
}

double ghost_checksum(const LocalGraph& graph, Index size, const Matrix& x) {
  double sum = 0;
  for (const Neighbour& neighbour : graph.neighbours) {
    sum += checksum_of(rows_of(x, size, neighbour.sent_poses));
    sum -= checksum_of(x.middleRows(neighbour.first_ghost * size, neighbour.ghosts * size));
  }
  return sum;
}

void repair_ghosts(const AgentContext& agent, Index size, Matrix& x) {
  agent.comm.add_up({}, Stoppable::kNo);
  exchange_rows(agent, size, x);
}

void share_step(const AgentContext& agent, int colour, Index size, Matrix& step) {
  const std::vector<int>& colour_of = agent.colouring.of_robot;
  if (colour_of[agent.graph.member_id] == colour) send_rows(agent, size, step);
  for (const Neighbour& neighbour : agent.graph.neighbours) {
    if (colour_of[neighbour.member_id] == colour) receive_rows(agent, neighbour, size, step);
  }
}

}  // namespace covey
