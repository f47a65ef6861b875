#include "agent/options.h"

#include <limits>

namespace covey {
namespace {

struct Defaults {
  Init init;
  Certify certify;
  int max_iterations;
};

Defaults defaults_of(Method method) {
  if (method == Method::kNewton) return {Init::kTwoStage, Certify::kCholesky, 1000};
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

bool needs_hub(const SolveOptions& options) {
  return options.method == Method::kNewton || options.init == Init::kTwoStage ||
         options.certify == Certify::kCholesky;
}

}  // namespace covey
