// A libFuzzer target for the readers; tests/fuzz/run.sh builds and runs it. The first byte chooses
// the options, and a form feed parts one robot's file from the next.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "common/base/errors.h"
#include "common/graph/cost.h"
#include "common/graph/join.h"
#include "common/graph/partition.h"
#include "common/io/g2o.h"
#include "common/io/graph_file.h"
#include "common/io/text.h"
#include "common/io/tum.h"

namespace covey {
namespace {

void require(bool condition, const char* law) {
  if (!condition) throw std::logic_error(law);
}

ReadOptions options_from(unsigned bits) {
  return {.use = static_cast<Use>(bits % 4),
          .skip_bad_lines = (bits & 4U) != 0,
          .default_information = (bits & 8U) != 0 ? std::optional(2.0) : std::nullopt,
          .toro_order = static_cast<ToroOrder>(bits / 16 % 3)};
}

/// Whatever was accepted must reach a launched agent unchanged.
void check_accepted(const PoseGraph& graph, Use use) {
  const PoseGraph again = parse_g2o(format_g2o(graph), "as written", {.use = use});
  require(keys_of(again) == keys_of(graph) && again.points == graph.points &&
              again.fixed == graph.fixed,
          "the vertices survive writing");
  const auto same = [](const Measurement& a, const Measurement& b) {
    return a.kind == b.kind && a.kappa == b.kappa && a.tau == b.tau &&
           std::isfinite(cost(a, Pose{}, Pose{}));
  };
  require(std::ranges::equal(again.measurements, graph.measurements, same),
          "the measurements survive writing, and have finite costs");
}

/// Nothing if it is refused.
template <class Read>
auto attempt(Read read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void read_everything(const std::string& bytes, const ReadOptions& options) {
  const std::optional<std::string> text = attempt([&] { return decode_text(bytes, "f"); });
  if (!text) return;
  attempt([&] { return parse_tum(*text, "f"); });
  attempt([&] { return parse_g2o_vertices(*text, "f"); });

  std::vector<Source> sources;
  for (std::size_t start = 0, end = 0; start <= text->size(); start = end + 1) {
    end = std::min(text->find('\f', start), text->size());
    std::optional<PoseGraph> graph =
        attempt([&] { return parse_graph(text->substr(start, end - start), "f", options); });
    if (!graph) return;
    check_accepted(*graph, options.use);
    sources.push_back({"f", std::move(*graph)});
  }
  find_whole_graph(sources);
  const std::optional<JoinedGraph> team = attempt([&] { return join_sources(sources); });
  if (!team || team->robots.empty()) return;
  const auto robots = static_cast<int>(team->robots.size());
  for (const Share& share : make_shares(team->graph, team->ownership, robots)) {
    require(!pose_keys(share.graph).empty(), "every robot has a pose");
  }
}

}  // namespace
}  // namespace covey

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) covey::read_everything({data + 1, data + size}, covey::options_from(data[0]));
  return 0;
}
