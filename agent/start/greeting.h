#pragma once

#include <span>
#include <vector>

#include "agent/local_graph.h"
#include "agent/radio.h"

namespace covey {

/// What a pose's owner says of it, besides where it is.
struct SeparatorTag {
  /// Its place among the owner's public poses.
  int slot = 0;
  int piece = 0;
  /// -1 if the owner's summaries are exact.
  int cluster = -1;
};

/// Sends each neighbour the public poses that it needs, with their tags. The poses are rounded to
/// what the wire carries, so that all copies are equal.
void greet_neighbours(const LocalGraph& graph, Radio& radio, std::span<const SeparatorTag> tags,
                      Poses& poses);

/// Fills in the ghosts' poses, and appends their tags. Throws ProtocolError if a neighbour does not
/// hold the same shared measurements.
void hear_greetings(const LocalGraph& graph, Radio& radio, std::vector<SeparatorTag>& tags,
                    Poses& poses);

}  // namespace covey
