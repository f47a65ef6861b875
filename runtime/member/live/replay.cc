#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "runtime/member/live/feeds.h"

namespace covey {

void replay(const Share& share, net::Seconds length, MeasurementStore& store,
            const std::stop_token& stop) {
  const PoseGraph& graph = share.graph;
  const auto is_own_pose = [&](Key key) {
    return share.ownership.owner(key) == share.robot && !is_point(graph, key);
  };
  std::vector<Key> poses = keys_of(graph);
  std::erase_if(poses, [&](Key key) { return !is_own_pose(key); });
  const auto moment_of = [&](Key key) { return is_own_pose(key) ? position_of(poses, key) : 0; };
  std::vector<std::vector<const Measurement*>> moments(std::max<std::size_t>(poses.size(), 1));
  for (const Measurement& edge : graph.measurements)
    moments[std::max(moment_of(edge.from), moment_of(edge.to))].push_back(&edge);

  store.add({graph.dimension, graph.vertices, {}, graph.fixed, graph.points});
  const auto start = std::chrono::steady_clock::now();
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any alarm;
  for (std::size_t moment = 0; moment < moments.size(); ++moment) {
    const double part = static_cast<double>(moment + 1) / static_cast<double>(moments.size());
    alarm.wait_until(lock, stop, start + part * length, [] { return false; });
    if (stop.stop_requested()) return;
    for (const Measurement* edge : moments[moment])
      store.add({.dimension = graph.dimension, .measurements = {*edge}});
  }
  store.close();
}

}  // namespace covey
