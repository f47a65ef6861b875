#include "agent/reconcile/measurements.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/wire/message.h"
#include "common/wire/numbers.h"
#include "common/wire/poses.h"

namespace covey {
namespace {

using Kind = Measurement::Kind;

}  // namespace

MemberId partner_in(const Share& share, const Measurement& edge) {
  const MemberId from = share.ownership.owner(edge.from).value_or(share.robot);
  return from != share.robot ? from : share.ownership.owner(edge.to).value_or(share.robot);
}

v1::SharedMeasurements encode(std::span<const Measurement> edges, int dimension) {
  v1::SharedMeasurements message;
  message.set_dimension(dimension);
  Information previous{};
  for (const Measurement& edge : edges) {
    v1::SharedMeasurements::Entry& entry = *message.add_entries();
    entry.set_from(edge.from);
    entry.set_to(edge.to);
    entry.set_is_landmark(edge.kind == Kind::kLandmark);
    wire::write_pose(edge.relative, dimension, *entry.mutable_pose());
    const Information information = information_of(edge, dimension);
    if (std::exchange(previous, information) == information) continue;
    entry.mutable_information()->Add(information.begin(),
                                     information.begin() + information_size(dimension));
  }
  return message;
}

Measurements decode(const v1::SharedMeasurements& message, const Share& share, MemberId partner,
                    Use use) {
  const int dimension = share.graph.dimension;
  wire::require(std::cmp_equal(message.dimension(), dimension),
                "one of us has a 2D graph and the other a 3D one");
  Measurements edges;
  Measurement edge;
  for (const v1::SharedMeasurements::Entry& entry : message.entries()) {
    edge.from = entry.from();
    edge.to = entry.to();
    const std::array owners{share.ownership.owner(edge.from), share.ownership.owner(edge.to)};
    wire::require(
        std::ranges::count(owners, share.robot) == 1 && std::ranges::count(owners, partner) == 1,
        "it sent a measurement that is not between us");
    edge.kind = entry.is_landmark() ? Kind::kLandmark : Kind::kRelative;
    edge.relative = wire::read_poses(entry.pose(), dimension, 1).front();
    if (entry.is_landmark()) edge.relative.rotation.setIdentity();
    if (!entry.information().empty()) {
      std::ranges::copy(wire::read_doubles(entry.information(), information_size(dimension)),
                        edge.information.begin());
    }
    wire::require_bounded(entry.pose());
    wire::require_bounded(edge.information);
    const WeightError weight_error = set_weights(edge, dimension, use);
    wire::require(!weight_error, weight_error.cause);
    edges.push_back(edge);
  }
  return edges;
}

}  // namespace covey
