#include "agent/linear/corrections.h"

#include "common/wire/numbers.h"

namespace covey {

void send_correction(const Robot& robot, Index block_size, Matrix& correction) {
  const wire::Precision precision = wire::narrowest_precision(entries(correction));
  v1::Numbers message;
  wire::write_numbers(entries(correction), precision, message);
  wire::read_numbers(message, entries(correction));

  for (const Neighbour& neighbour : robot.graph.neighbours) {
    Matrix part(std::ssize(neighbour.lent) * block_size, correction.cols());
    for (Index k = 0; k < std::ssize(neighbour.lent); ++k) {
      const int separator = neighbour.lent[k] - robot.graph.interior;
      part.middleRows(k * block_size, block_size) =
          correction.middleRows(separator * block_size, block_size);
    }
    message.Clear();
    wire::write_numbers(entries(part), precision, message);
    robot.radio.team().send(neighbour.rank, message.SerializeAsString());
  }
}

void add_neighbours_corrections(const Robot& robot, const Reduction& reduction, Index block_size,
                                Matrix& on_separators) {
  for (const Neighbour& neighbour : robot.graph.neighbours) {
    const int first = neighbour.first_ghost - robot.graph.interior;
    if (!reduction.of_separator[first].coarse) continue;
    Matrix part(neighbour.ghosts * block_size, on_separators.cols());
    robot.radio.hear<v1::Numbers>(neighbour.rank, [&](const v1::Numbers& message) {
      wire::read_numbers(message, entries(part));
    });
    on_separators.middleRows(first * block_size, part.rows()) += part;
  }
}

}  // namespace covey
