#include "common/graph/copies.h"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <map>
#include <numbers>
#include <tuple>

namespace covey {
namespace {

constexpr double kAngleTolerance = 3e-3;
constexpr double kLengthTolerance = 2e-3;
constexpr double kSixDigits = 2e-5;
/// Keeps the work linear when one pair of poses has very many edges.
constexpr std::size_t kMaxCandidates = 1000;

/// Returns how far two measurements differ, in units of the tolerance: at most 1 for copies.
double disagreement(const Measurement& a, const Measurement& b) {
  const bool is_reversed = a.from != b.from;
  const Pose other = is_reversed ? inverse(b.relative) : b.relative;
  const double angle = (a.relative.rotation - other.rotation).norm() / std::numbers::sqrt2;
  // A prior's distance from the origin, which may be that of a map, says nothing of its precision.
  const double length = a.is_prior() ? 0 : other.translation.norm();
  const double allowed = kLengthTolerance + (is_reversed ? kAngleTolerance : kSixDigits) * length;
  return std::max(angle / kAngleTolerance,
                  (a.relative.translation - other.translation).norm() / allowed);
}

/// The measurements kept so far between one pair of vertices.
class Originals {
 public:
  void add(std::size_t index, std::size_t list) { entries_.push_back({index, list}); }

  /// Matches `copy` to the nearest original that it duplicates and that `list` has not matched yet.
  /// Returns false if there is none.
  bool claim(const Measurement& copy, std::size_t list, const std::vector<Measurement>& kept) {
    if (list != list_) first_free_ = 0;
    list_ = list;
    while (first_free_ < entries_.size() && entries_[first_free_].list == list) ++first_free_;
    Entry* nearest = nullptr;
    double least = 1;
    const std::size_t end = std::min(entries_.size(), first_free_ + kMaxCandidates);
    for (std::size_t i = first_free_; i < end && least > 0; ++i) {
      if (entries_[i].list == list) continue;
      const double gap = disagreement(kept[entries_[i].index], copy);
      if (gap >= least) continue;
      least = gap;
      nearest = &entries_[i];
    }
    if (nearest != nullptr) nearest->list = list;
    return nearest != nullptr;
  }

 private:
  struct Entry {
    std::size_t index = 0;
    /// The latest list that holds this measurement.
    std::size_t list = 0;
  };

  std::vector<Entry> entries_;
  std::size_t list_ = std::numeric_limits<std::size_t>::max();
  std::size_t first_free_ = 0;
};

}  // namespace

std::vector<Measurement> without_copies(std::span<const std::span<const Measurement>> lists) {
  std::size_t total = 0;
  for (const auto& list : lists) total += list.size();
  std::vector<Measurement> kept;
  kept.reserve(total);
  std::map<std::tuple<Key, Key, Measurement::Kind>, Originals> by_ends;
  for (std::size_t list = 0; list < lists.size(); ++list) {
    for (const Measurement& edge : lists[list]) {
      Originals& originals =
          by_ends[{std::min(edge.from, edge.to), std::max(edge.from, edge.to), edge.kind}];
      if (originals.claim(edge, list, kept)) continue;
      originals.add(kept.size(), list);
      kept.push_back(edge);
    }
  }
  return kept;
}

}  // namespace covey
