#include "common/wire/numbers.h"

#include <algorithm>
#include <cmath>

#include "common/wire/message.h"

namespace covey::wire {
namespace {

template <typename List>
void copy_checked(const List& list, std::span<double> numbers) {
  require(list.size() == std::ssize(numbers), "a list of numbers has the wrong length");
  require(std::ranges::all_of(list, [](auto number) { return std::isfinite(number); }),
          "a number is not finite");
  std::ranges::copy(list, numbers.begin());
}

}  // namespace

Precision narrowest_precision(std::span<const double> numbers) {
  double largest = 0;
  for (const double number : numbers) largest = std::max(largest, std::abs(number));
  const bool fits = largest == 0 || (largest > 1e-25 && largest < 1e35);
  return fits ? Precision::kSingle : Precision::kDouble;
}

void write_numbers(std::span<const double> numbers, Precision precision, v1::Numbers& message) {
  if (precision == Precision::kDouble) {
    message.mutable_doubles()->Add(numbers.begin(), numbers.end());
    return;
  }
  message.mutable_singles()->Resize(static_cast<int>(numbers.size()), 0);
  std::ranges::transform(numbers, message.mutable_singles()->begin(),
                         [](double number) { return static_cast<float>(number); });
}

void read_numbers(const v1::Numbers& message, std::span<double> numbers) {
  if (message.singles().empty()) {
    copy_checked(message.doubles(), numbers);
  } else {
    copy_checked(message.singles(), numbers);
  }
}

std::vector<double> read_doubles(const google::protobuf::RepeatedField<double>& list,
                                 std::size_t count) {
  std::vector<double> numbers(count);
  copy_checked(list, numbers);
  return numbers;
}

void write_steps(std::span<const int> indices, int previous,
                 google::protobuf::RepeatedField<std::uint32_t>& steps) {
  for (const int index : indices) {
    steps.Add(index - previous);
    previous = index;
  }
}

std::vector<int> read_steps(std::span<const std::uint32_t> steps, int previous, int limit) {
  std::vector<int> indices;
  indices.reserve(steps.size());
  std::int64_t index = previous;
  for (const std::uint32_t step : steps) {
    index += step;
    require(step > 0 && index < limit, "an index is repeated or out of range");
    indices.push_back(static_cast<int>(index));
  }
  return indices;
}

}  // namespace covey::wire
