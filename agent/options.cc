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
  if (method == Method::kNewton) return {Init::kTwoStage, Certify::kCholesky, 5000};
  // How often ASAPP's clock ticks says little about how far it has come.
  if (method == Method::kAsapp) {
    return {Init::kChordal, Certify::kNone, std::numeric_limits<int>::max()};
  }
  return {Init::kChordal, Certify::kPower, 50'000};
}

}  // namespace

SolveOptions resolved(SolveOptions options) {
  const Defaults defaults = defaults_of(options.method);
  if (options.init == Init::kAuto) options.init = defaults.init;
  if (options.certify == Certify::kAuto) options.certify = defaults.certify;
  if (!options.max_iterations) options.max_iterations = defaults.max_iterations;
  return options;
}

int digest(const SolveOptions& options) {
  const auto& [method, init, certify, gap, limit, seed, rank, selection, colouring, restart, step,
               rate] = options;
  const std::string text = fmt::format(
      "{} {} {} {} {} {} {} {} {} {} {} {}", static_cast<int>(method), static_cast<int>(init),
      static_cast<int>(certify), gap, limit.value_or(-1), seed, rank, static_cast<int>(selection),
      colouring, restart.value_or(-1), step.value_or(-1), rate);
  boost::crc_32_type checksum;
  checksum.process_bytes(text.data(), text.size());
  return static_cast<int>(checksum.checksum() >> 1);
}

bool needs_hub(const SolveOptions& options) {
  return options.method == Method::kNewton || options.init == Init::kTwoStage ||
         options.certify == Certify::kCholesky;
}

}  // namespace covey
