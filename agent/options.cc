#include "agent/options.h"

#include <fmt/format.h>

#include <boost/crc.hpp>
#include <string>

#include "agent/methods.h"
#include "common/base/errors.h"

namespace covey {

SolveOptions resolved(SolveOptions options) {
  const MethodTraits& method = traits_of(options.method);
  // False loop closures would spoil any initialisation but the tree.
  if (options.init == Init::kAuto) options.init = options.model.robust ? Init::kTree : method.init;
  if (options.certify == Certify::kAuto) {
    options.certify = options.model.noise == Noise::kFull ? Certify::kNone : method.certify;
  }
  options.model.rotations_only = method.rotations_only;
  if (!options.max_iterations) options.max_iterations = method.max_iterations;
  return options;
}

void check_options(const SolveOptions& options) {
  const MethodTraits& method = traits_of(options.method);
  const SolveOptions chosen = resolved(options);
  if (chosen.model.noise == Noise::kFull && chosen.certify != Certify::kNone) {
    throw InputError("--noise full has no certificate; leave out --certify");
  }
  if (chosen.model.noise == Noise::kFull && chosen.coarsen) {
    throw InputError(
        "--coarsen keeps two weights for each edge, so it cannot go with --noise full");
  }
  if (chosen.model.distance == Distance::kGeodesic && chosen.certify == Certify::kPower) {
    throw InputError("--distance geodesic cannot be verified by --certify power; use cholesky");
  }
  if (method.is_approximate() && chosen.certify == Certify::kPower) {
    throw InputError(fmt::format(
        "--method {} ends at no minimum, so --certify power would show nothing", method.name));
  }
  if (method.is_cycle_formula && chosen.init != Init::kTree) {
    throw InputError(fmt::format(
        "--method {} is a closed form, and takes no start; leave out --init", method.name));
  }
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
  return !traits_of(options.method).is_peer_to_peer || options.init == Init::kTwoStage ||
         options.certify == Certify::kCholesky || options.model.noise == Noise::kFull;
}

}  // namespace covey
