#include "agent/peer/exchange.h"

#include "agent/relaxation/lifted.h"
#include "common/wire/numbers.h"

namespace covey {

void round_public_rows(const LocalGraph& graph, Index size, Matrix& x) {
  Matrix part = x.middleRows(graph.interior * size, graph.public_poses() * size);
  if (wire::narrowest_precision(entries(part)) == wire::Precision::kDouble) return;
  for (double& entry : entries(part)) entry = static_cast<float>(entry);
  x.middleRows(graph.interior * size, part.rows()) = part;
}

void send_rows(const Robot& robot, Index size, const Matrix& x) {
  for (const Neighbour& neighbour : robot.graph.neighbours) {
    const Matrix part = rows_of(x, size, neighbour.lent);
    v1::Numbers message;
    wire::write_numbers(entries(part), wire::lossless_precision(entries(part)), message);
    robot.radio.team().send(neighbour.rank, message.SerializeAsString());
  }
}

void receive_rows(const Robot& robot, const Neighbour& neighbour, Index size, Matrix& x) {
  Matrix part(neighbour.ghosts * size, x.cols());
  robot.radio.hear<v1::Numbers>(neighbour.rank, [&](const v1::Numbers& message) {
    wire::read_numbers(message, entries(part));
  });
  x.middleRows(neighbour.first_ghost * size, part.rows()) = part;
}

void exchange_rows(const Robot& robot, Index size, Matrix& x) {
  send_rows(robot, size, x);
  for (const Neighbour& neighbour : robot.graph.neighbours) receive_rows(robot, neighbour, size, x);
}

void exchange_poses(const Robot& robot, Poses& poses) {
  const LocalGraph& graph = robot.graph;
  Lifted x = lift(graph, poses, graph.dimension);
  exchange_rows(robot, pose_rows(graph), x);
  poses = flatten(graph, x);
}

void share_step(const Robot& robot, int colour, Index size, Matrix& step) {
  const std::vector<int>& colour_of = robot.colouring.of_robot;
  if (colour_of[robot.graph.rank] == colour) send_rows(robot, size, step);
  for (const Neighbour& neighbour : robot.graph.neighbours) {
    if (colour_of[neighbour.rank] == colour) receive_rows(robot, neighbour, size, step);
  }
}

}  // namespace covey
