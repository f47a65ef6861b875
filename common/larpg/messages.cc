#include "common/larpg/messages.h"

#include <bit>
#include <cmath>
#include <numeric>

#include "common/base/bit_mask.h"
#include "common/wire/message.h"
#include "common/wire/numbers.h"

namespace covey::larpg {
namespace {

void write_exactly(const std::vector<double>& numbers, v1::Numbers& message) {
  wire::write_numbers(numbers, wire::lossless_precision(numbers), message);
}

BlockValues blank_values(const v1::Places& places, std::size_t count, int width) {
  BlockValues update{read_places(places, count)};
  update.numbers.resize(update.places.size() * width);
  return update;
}

bool is_size(double number) { return std::isfinite(number) && number >= 0; }

}  // namespace

void write_places(std::span<const int> places, std::size_t count, v1::Places& message) {
  if (places.size() == count) {
    message.set_all(true);
  } else if (places.size() <= mask_size(count)) {
    wire::write_steps(places, -1, *message.mutable_steps());
  } else {
    std::string& mask = message.mutable_mask()->assign(mask_size(count), 0);
    for (const int place : places) set_bit(mask, place);
  }
}

std::vector<int> read_places(const v1::Places& message, std::size_t count) {
  const std::string& mask = message.mask();
  if (!message.all() && mask.empty()) {
    return wire::read_steps(wire::as_span(message.steps()), -1, static_cast<int>(count));
  }
  wire::require(message.all() || mask.size() == mask_size(count), "a mask has the wrong length");
  std::vector<int> places;
  for (std::size_t place = 0; place < count; ++place) {
    if (message.all() || has_bit(mask, place)) {
      places.push_back(static_cast<int>(place));
    }
  }
  return places;
}

void write_changes(const Changes& changes, std::size_t count, v1::BlockChanges& message) {
  if (!changes.curvatures.places.empty()) {
    write_places(changes.curvatures.places, count, *message.mutable_curved());
    write_exactly(changes.curvatures.numbers, *message.mutable_curvatures());
  }
  if (changes.gradients.places.empty()) return;
  write_places(changes.gradients.places, count, *message.mutable_sloped());
  if (changes.quantum == 0) {
    write_exactly(changes.gradients.numbers, *message.mutable_differences());
    return;
  }
  message.set_quantum(changes.quantum);
  for (const double multiple : changes.gradients.numbers) {
    message.add_multiples(static_cast<std::int32_t>(multiple));
  }
}

Changes read_changes(const v1::BlockChanges& message, std::size_t count, int size) {
  Changes changes{blank_values(message.curved(), count, triangle_size(size)),
                  blank_values(message.sloped(), count, size), message.quantum()};
  wire::require(is_size(changes.quantum), "a quantum is negative or not finite");
  wire::read_numbers(message.curvatures(), changes.curvatures.numbers);
  std::vector<double>& numbers = changes.gradients.numbers;
  if (changes.quantum == 0) {
    wire::read_numbers(message.differences(), numbers);
  } else {
    wire::require(message.multiples_size() == std::ssize(numbers),
                  "a list of numbers has the wrong length");
    numbers.assign(message.multiples().begin(), message.multiples().end());
  }
  return changes;
}

void write_step_settings(const StepSettings& step_settings, v1::Directive& message) {
  message.set_step(step_settings.step);
  message.set_momentum(step_settings.momentum);
  message.set_damping(step_settings.damping);
  message.set_gradient_tolerance(step_settings.gradient_tolerance);
  message.set_curvature_tolerance(step_settings.curvature_tolerance);
}

StepSettings read_step_settings(const v1::Directive& message) {
  const StepSettings step_settings{message.step(), message.momentum(), message.damping(),
                                   message.gradient_tolerance(), message.curvature_tolerance()};
  wire::require(is_size(step_settings.step) && is_size(step_settings.momentum) &&
                    is_size(step_settings.damping) && is_size(step_settings.gradient_tolerance) &&
                    is_size(step_settings.curvature_tolerance),
                "a step or a tolerance is negative or not finite");
  return step_settings;
}

void write_value(const Pose& value, int size, wire::Doubles& list) {
  if (size == 3) {
    list.Add(value.translation.begin(), value.translation.end());
  } else {
    wire::write_pose(value, 3, list);
  }
}

std::vector<Pose> read_values(const wire::Doubles& list, int size, std::size_t count) {
  if (size != 3) return wire::read_poses(list, 3, count);
  const std::vector<double> numbers = wire::read_doubles(list, 3 * count);
  std::vector<Pose> points(count);
  for (std::size_t k = 0; k < count; ++k) points[k].translation = Vector3(&numbers[3 * k]);
  return points;
}

std::uint64_t digest(std::span<const double> numbers) {
  constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15;
  constexpr int kTurn = 29;
  return std::accumulate(
      numbers.begin(), numbers.end(), kOdd, [](std::uint64_t sum, double number) {
        return std::rotl((sum ^ std::bit_cast<std::uint64_t>(number)) * kOdd, kTurn);
      });
}

}  // namespace covey::larpg
