#include "common/scene/shares.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "common/base/errors.h"
#include "common/base/sort_unique.h"

namespace covey {
namespace {

constexpr int kDefaultRobots = 5;

/// Copies to each share the items whose indices `places` lists for it, and to the first share those
/// in no list.
template <class Item>
void deal(const std::vector<Item>& items, std::vector<std::vector<int>> places,
          std::vector<Item> Scene::* list, std::vector<Scene>& shares) {
  std::vector<bool> used(items.size());
  for (const std::vector<int>& own : places) {
    for (const int place : own) used[place] = true;
  }
  for (int place = 0; place < std::ssize(items); ++place) {
    if (!used[place]) places.front().push_back(place);
  }
  for (std::size_t robot = 0; robot < shares.size(); ++robot) {
    std::vector<int>& own = places[robot];
    sort_unique(own);
    for (const int place : own) (shares[robot].*list).push_back(items[place]);
  }
}

/// Returns the first copy of each of the shares' items, in order of id.
template <class Item>
std::vector<Item> pooled(const std::vector<Scene>& shares, std::vector<Item> Scene::* list) {
  std::map<std::uint64_t, const Item*> firsts;
  for (const Scene& share : shares) {
    for (const Item& item : share.*list) firsts.emplace(item.id, &item);
  }
  std::vector<Item> items;
  items.reserve(firsts.size());
  for (const auto& [id, item] : firsts) items.push_back(*item);
  return items;
}

/// Returns an observation of the scene `from`, with its frame and landmark indexed as in `to`.
Observation carried(Observation seen, const Scene& from, const Scene& to) {
  seen.frame = *find_id(to.frames, from.frames[seen.frame].id);
  seen.landmark = *find_id(to.landmarks, from.landmarks[seen.landmark].id);
  return seen;
}

}  // namespace

int default_team_size(const Scene& scene) {
  return static_cast<int>(std::clamp<std::size_t>(scene.frames.size(), 1, kDefaultRobots));
}

std::vector<Scene> make_shares(const Scene& scene, int robots) {
  const int frames = static_cast<int>(scene.frames.size());
  if (robots < 1 || robots > frames) {
    throw InputError(fmt::format("{} agents cannot share {} {}: each needs one", robots, frames,
                                 scene.kind == SceneKind::kCameras ? "cameras" : "frames"));
  }
  const auto owner = [&](int frame) { return std::min(frame / (frames / robots), robots - 1); };
  const bool has_lenses = scene.kind == SceneKind::kCameras;

  std::vector<Scene> shares(robots, {.kind = scene.kind});
  std::vector<std::vector<int>> lenses(robots);
  std::vector<std::vector<int>> landmarks(robots);
  for (int frame = 0; has_lenses && frame < frames; ++frame) {
    lenses[owner(frame)].push_back(scene.frames[frame].lens);
  }
  for (const Observation& seen : scene.observations) {
    landmarks[owner(seen.frame)].push_back(seen.landmark);
  }
  deal(scene.lenses, std::move(lenses), &Scene::lenses, shares);
  deal(scene.landmarks, std::move(landmarks), &Scene::landmarks, shares);

  for (int frame = 0; frame < frames; ++frame) {
    Scene& share = shares[owner(frame)];
    Frame& copy = share.frames.emplace_back(scene.frames[frame]);
    if (has_lenses) copy.lens = *find_id(share.lenses, scene.lenses[copy.lens].id);
  }
  for (const Observation& seen : scene.observations) {
    Scene& share = shares[owner(seen.frame)];
    share.observations.push_back(carried(seen, scene, share));
  }
  return shares;
}

Scene join_shares(const std::vector<Scene>& shares) {
  Scene scene{.kind = shares.front().kind,
              .lenses = pooled(shares, &Scene::lenses),
              .frames = pooled(shares, &Scene::frames),
              .landmarks = pooled(shares, &Scene::landmarks)};
  std::vector<bool> is_owned(scene.frames.size());
  for (const Scene& share : shares) {
    if (share.kind != scene.kind) {
      throw InputError(fmt::format("one robot has {} and another {}", kind_name(scene.kind),
                                   kind_name(share.kind)));
    }
    for (const Frame& frame : share.frames) {
      const int place = *find_id(scene.frames, frame.id);
      if (is_owned[place]) throw InputError(fmt::format("two robots have frame {}", frame.id));
      is_owned[place] = true;
      if (scene.kind != SceneKind::kCameras) continue;
      scene.frames[place].lens = *find_id(scene.lenses, share.lenses[frame.lens].id);
    }
    for (const Observation& seen : share.observations) {
      scene.observations.push_back(carried(seen, share, scene));
    }
  }
  return scene;
}

}  // namespace covey
