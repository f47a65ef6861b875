#include "agent/options.h"

#include <fmt/core.h>

#include <boost/crc.hpp>
#include <limits>
#include <string>

namespace covey {
namespace {

struct Defaults {
  Init init;
  Certify certify;
  int max_iterations;
};

Defaults defaults_of(Method method) {
  // How often ASAPP's clock ticks says little about how far it has come.
  if (method == Method::kAsapp) {
    return {Init::kChordal, Certify::kNone, std::numeric_limits<int>::max()};
  }
  if (is_peer_to_peer(method)) return {Init::kChordal, Certify::kPower, 50'000};
  constexpr int kMostRounds = 5000;
  if (method == Method::kNewton) return {Init::kTwoStage, Certify::kCholesky, kMostRounds};
  if (method == Method::kTwoStage) return {Init::kAuto, Certify::kNone, kMostRounds};
  if (method == Method::kRs || method == Method::kRsPs) {
    return {Init::kChordal, Certify::kCholesky, kMostRounds};
  }
  return {method == Method::kCycle ? Init::kTree : Init::kAuto, Certify::kCholesky, kMostRounds};
}

}  // namespace

bool is_for_rotations(Method method) {
  return method >= Method::kLaplacian && method <= Method::kCycle;
}

bool is_peer_to_peer(Method method) { return method >= Method::kRbcd && method <= Method::kAsapp; }

SolveOptions resolved(SolveOptions options) {
  const Defaults defaults = defaults_of(options.method);
  // False loop closures would spoil any other start.
  if (options.init == Init::kAuto)
    options.init = options.model.robust ? Init::kTree : defaults.init;
  if (options.certify == Certify::kAuto) {
    options.certify = options.model.noise == Noise::kFull ? Certify::kNone : defaults.certify;
  }
  options.model.rotations_only = is_for_rotations(options.method);
  if (!options.max_iterations) options.max_iterations = defaults.max_iterations;
  return options;
}

int digest(const SolveOptions& options) {
  const auto& [method, init, certify, gap, limit, seed, rank, selection, colouring, restart, step,
               rate, epsilon, coarsen, model] = options;
  const auto& [rotations_only, unit_weights, distance, noise, convention, robust, probability,
               angle] = model;
  const auto spell = [](auto... values) {
    return (fmt::format("{} ", static_cast<double>(values)) + ...);
  };
  const std::string text =
      std::to_string(seed) + spell(method, init, certify, gap, limit.value_or(-1), rank, selection,
                                   colouring, restart.value_or(-1), step.value_or(-1), rate,
                                   epsilon, unit_weights, distance, noise, convention, robust,
                                   probability, angle.value_or(-1), coarsen.value_or(-1));
  boost::crc_32_type checksum;
  checksum.process_bytes(text.data(), text.size());
  return static_cast<int>(checksum.checksum() >> 1);
}

bool needs_hub(const SolveOptions& options) {
  return !is_peer_to_peer(options.method) || options.init == Init::kTwoStage ||
         options.certify == Certify::kCholesky || options.model.noise == Noise::kFull;
}

}  // namespace covey
