#include "common/wire/conductances.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/wire/message.h"
#include "common/wire/numbers.h"

namespace covey::wire {

void write_conductances(std::span<const double> weights, bool exact, v1::Conductances& message) {
  if (exact || weights.empty()) {
    write_numbers(weights, Precision::kDouble, *message.mutable_exact());
    return;
  }
  message.set_heaviest(std::ranges::max(weights));
  const double top = std::log(message.heaviest());
  for (const double weight : weights) {
    message.add_levels(std::lround((top - std::log(weight)) / (2 * kLevelError)));
  }
}

std::vector<double> read_conductances(const v1::Conductances& message, std::size_t count) {
  std::vector<double> weights(count);
  if (message.has_exact()) {
    read_numbers(message.exact(), weights);
  } else {
    require(std::cmp_equal(message.levels_size(), count), "a list of weights has the wrong length");
    const double top = std::log(message.heaviest());
    std::ranges::transform(message.levels(), weights.begin(),
                           [&](double level) { return std::exp(top - 2 * kLevelError * level); });
  }
  require(std::ranges::all_of(weights,
                              [](double weight) { return weight > 0 && std::isfinite(weight); }),
          "a weight is not a positive number");
  return weights;
}

}  // namespace covey::wire
