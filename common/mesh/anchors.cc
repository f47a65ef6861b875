#include "common/mesh/anchors.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "common/mesh/passes.h"

namespace covey {
namespace {

/// If passes disagree by less than this many spacings, a wrong choice between them does no harm.
constexpr double kHarmless = 0.1;

struct Assignment {
  /// The keyframe of each of the region's nodes.
  std::vector<int> keyframes;
  int breaks = 0;
  int clashes = 0;
  double distance = 0;

  auto score() const { return std::tuple(breaks, clashes, distance); }
};

struct Region {
  /// The nodes in breadth-first order. `parents` has the index in this list of each one's parent.
  std::vector<int> nodes;
  std::vector<int> parents;
  /// The candidate assignments: at least two, the best first.
  std::vector<Assignment> assignments;

  std::pair<int, double> lead() const {
    return {assignments[1].breaks - assignments[0].breaks,
            assignments[1].distance - assignments[0].distance};
  }
};

class Anchoring {
 public:
  Anchoring(ControlGraph& graph, const Route& route)
      : graph_(graph),
        route_(route),
        passes_(find_passes(graph, route)),
        places_(graph.nodes.size(), -1),
        is_settled_(graph.nodes.size()) {}

  int run() {
    int guesses = 0;
    std::vector<Region> regions;
    for (int k = 0; k < graph_.size(); ++k) {
      graph_.nodes[k].keyframe = passes_[k].keyframes.front();
      if (graph_.nodes[k].is_loose && matters(k)) ++guesses;
    }
    for (int k = 0; k < graph_.size(); ++k) {
      if (is_contested(k) && places_[k] < 0) regions.push_back(region_from(k));
    }
    std::ranges::sort(regions, std::greater{}, &Region::lead);
    for (Region& region : regions) guesses += settle(region);
    reach_into_turns();
    return guesses;
  }

 private:
  bool is_contested(int k) const {
    return passes_[k].keyframes.size() > 1 && !graph_.nodes[k].is_loose;
  }
  bool matters(int k) const { return passes_[k].disagreement > kHarmless * graph_.spacing; }
  bool is_one_pass(int a, int b) const { return route_.is_one_pass(a, b, graph_.spacing); }

  Region region_from(int seed) {
    Region region{.nodes = {seed}, .parents = {0}};
    places_[seed] = 0;
    for (int i = 0; i < std::ssize(region.nodes); ++i) {
      for (const int l : graph_.nodes[region.nodes[i]].neighbours) {
        if (!is_contested(l) || places_[l] >= 0) continue;
        places_[l] = static_cast<int>(region.nodes.size());
        region.nodes.push_back(l);
        region.parents.push_back(i);
      }
    }
    for (const int keyframe : passes_[seed].keyframes) {
      region.assignments.push_back(spread(region, keyframe));
    }
    std::ranges::sort(region.assignments, {}, &Assignment::score);
    return region;
  }

  Assignment spread(const Region& region, int first_keyframe) const {
    const std::size_t size = region.nodes.size();
    Assignment assignment{.keyframes = std::vector<int>(size, first_keyframe)};
    for (std::size_t i = 1; i < size; ++i) {
      const int from = assignment.keyframes[region.parents[i]];
      assignment.keyframes[i] =
          std::ranges::min(passes_[region.nodes[i]].keyframes, {},
                           [&](int other) { return route_.along(from, other); });
    }
    for (std::size_t i = 0; i < size; ++i) {
      const ControlNode& node = graph_.nodes[region.nodes[i]];
      const int own = assignment.keyframes[i];
      assignment.distance += (route_[own].position - node.position).squaredNorm() / size;
      for (const int l : node.neighbours) {
        if (!is_contested(l) && !passes_[l].is_clear) continue;
        const int other =
            is_contested(l) ? assignment.keyframes[places_[l]] : graph_.nodes[l].keyframe;
        if (!is_one_pass(own, other)) ++assignment.breaks;
      }
    }
    return assignment;
  }

  /// Returns the number of guesses.
  int settle(Region& region) {
    for (Assignment& assignment : region.assignments) {
      for (std::size_t i = 0; i < region.nodes.size(); ++i) {
        const int twin = passes_[region.nodes[i]].twin;
        if (twin < 0 || !is_settled_[twin]) continue;
        if (is_one_pass(assignment.keyframes[i], graph_.nodes[twin].keyframe)) ++assignment.clashes;
      }
    }
    std::ranges::sort(region.assignments, {}, &Assignment::score);
    int guesses = 0;
    for (std::size_t i = 0; i < region.nodes.size(); ++i) {
      const int k = region.nodes[i];
      if (!passes_[k].is_doubled) continue;
      graph_.nodes[k].keyframe = region.assignments.front().keyframes[i];
      is_settled_[k] = true;
      if (region.lead().first == 0 && matters(k)) ++guesses;
    }
    return guesses;
  }

  void reach_into_turns() {
    constexpr int kLinks = 3;
    for (int round = 0; round < kLinks; ++round) {
      const std::vector<bool> was_settled = is_settled_;
      for (int k = 0; k < graph_.size(); ++k) {
        if (!was_settled[k]) continue;
        for (const int l : graph_.nodes[k].neighbours) {
          if (is_settled_[l] || is_contested(l) || passes_[l].is_clear) continue;
          graph_.nodes[l].keyframe = graph_.nodes[k].keyframe;
          is_settled_[l] = true;
        }
      }
    }
  }

  ControlGraph& graph_;
  const Route& route_;
  std::vector<Passes> passes_;
  /// For each node with several passes, its index in its region's `nodes`.
  std::vector<int> places_;
  std::vector<bool> is_settled_;
};

}  // namespace

int anchor_by_connectivity(ControlGraph& graph, const Route& route) {
  return Anchoring(graph, route).run();
}

}  // namespace covey
