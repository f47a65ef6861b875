#include "agent/peer/flood.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "common/wire/numbers.h"
#include "covey/v1/peers.pb.h"

namespace covey {
namespace {

/// Two exchanges cost little more than one beside the sum that asks whether anything changed.
constexpr int kExchangesPerSum = 2;

struct Claim {
  /// The robot and piece that the value came from. The lowest wins, then the nearest.
  std::uint64_t source = 0;
  double distance = 0;
  Matrix value;

  bool is_better_than(const Claim& other) const {
    return std::pair(source, distance) < std::pair(other.source, other.distance);
  }
};

std::uint64_t source_id(MemberId agent, std::size_t piece) {
  return std::uint64_t{agent} << 32 | piece;
}

void tell_neighbours(const AgentContext& agent, const std::vector<Claim>& claims) {
  std::map<MemberId, std::set<int>> bordering;
  for (const Pieces::Link& link : agent.pieces.links())
    bordering[link.neighbour].insert(link.piece);
  for (const auto& [neighbour, pieces] : bordering) {
    v1::Claims message;
    for (const int piece : pieces) {
      v1::Claims::Claim& claim = *message.add_claims();
      claim.set_piece(piece);
      claim.set_source(claims[piece].source);
      claim.set_distance(claims[piece].distance);
      wire::write_numbers(entries(claims[piece].value), wire::Precision::kDouble,
                          *claim.mutable_value());
    }
    agent.comm.team().send(neighbour, message.SerializeAsString());
  }
}

/// Receives from every neighbour, and returns the claim at the far end of each link.
std::vector<Claim> hear_neighbours(const AgentContext& agent, const Matrix& shape) {
  std::map<std::pair<MemberId, std::int64_t>, Claim> heard;
  for (const Neighbour& neighbour : agent.graph.neighbours) {
    agent.comm.hear<v1::Claims>(neighbour.member_id, [&](const v1::Claims& message) {
      for (const v1::Claims::Claim& sent : message.claims()) {
        wire::require(std::isfinite(sent.distance()) && sent.distance() >= 0,
                      "a distance is invalid");
        Claim& claim =
            heard[{neighbour.member_id, sent.piece()}] = {sent.source(), sent.distance(), shape};
        wire::read_numbers(sent.value(), entries(claim.value));
      }
    });
  }
  std::vector<Claim> far;
  for (const Pieces::Link& link : agent.pieces.links()) {
    const auto found = heard.find({link.neighbour, link.far_piece});
    wire::from_peer(agent.comm.team().roster().name(link.neighbour),
                    [&] { wire::require(found != heard.end(), "it left out a piece"); });
    far.push_back(found->second);
  }
  return far;
}

/// Returns whether any piece took a neighbour's claim.
bool adopt_better(const AgentContext& agent, const std::vector<Claim>& far, const Carry& carry,
                  std::vector<Claim>& claims) {
  bool changed = false;
  for (std::size_t k = 0; k < far.size(); ++k) {
    const Pieces::Link& link = agent.pieces.links()[k];
    const Claim offer{far[k].source, far[k].distance + link.variance};
    if (!offer.is_better_than(claims[link.piece])) continue;
    claims[link.piece] = {offer.source, offer.distance, carry(link, far[k].value)};
    changed = true;
  }
  return changed;
}

}  // namespace

Flooded flood(const AgentContext& agent, std::vector<Matrix> values, const Carry& carry) {
  const Matrix shape = values.empty() ? Matrix() : values.front();
  std::vector<Claim> claims;
  claims.reserve(values.size());
  for (Matrix& value : values) {
    claims.push_back({source_id(agent.graph.member_id, claims.size()), 0, std::move(value)});
  }

  std::vector<Claim> far;
  for (std::array changes{1.0}; changes[0] > 0; agent.comm.add_up(changes, Stoppable::kNo)) {
    for (int exchange = 0; exchange < kExchangesPerSum; ++exchange) {
      tell_neighbours(agent, claims);
      far = hear_neighbours(agent, shape);
      changes[0] = adopt_better(agent, far, carry, claims) ? 1 : 0;
    }
  }

  Flooded result;
  for (std::size_t piece = 0; piece < claims.size(); ++piece) {
    const bool is_source = claims[piece].source == source_id(agent.graph.member_id, piece);
    if (is_source) result.sources.push_back(static_cast<int>(piece));
    result.values.push_back(std::move(claims[piece].value));
  }
  for (Claim& claim : far) result.values.push_back(std::move(claim.value));
  return result;
}

}  // namespace covey
