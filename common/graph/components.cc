#include "common/graph/components.h"

namespace covey {

std::size_t Components::label_of(Key key) const { return labels.at(position_of(keys, key)); }

Components connected_components(const PoseGraph& graph) {
  Components components{.keys = keys_of(graph)};
  const std::vector<Key>& keys = components.keys;
  DisjointSets sets(keys.size());
  for (const Measurement& measurement : graph.measurements) {
    sets.unite(position_of(keys, measurement.from), position_of(keys, measurement.to));
  }
  components.labels.resize(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::size_t lowest = sets.find(i);
    if (lowest == i) components.lowest.push_back(i);
    components.labels[i] = lowest == i ? components.count++ : components.labels[lowest];
  }
  return components;
}

}  // namespace covey
