#include "common/wire/numbers.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <string_view>

#include "common/base/bit_mask.h"
#include "common/wire/message.h"

namespace covey::wire {
namespace {

template <typename Real>
void write_list(std::span<const double> numbers, google::protobuf::RepeatedField<Real>& list,
                std::string& present) {
  const auto zeros = static_cast<std::size_t>(std::ranges::count(numbers, 0.0));
  const bool masked = zeros * sizeof(Real) > mask_size(numbers.size()) + 2;
  if (masked) present.assign(mask_size(numbers.size()), 0);
  list.Resize(static_cast<int>(numbers.size() - (masked ? zeros : 0)), 0);
  Real* next = list.mutable_data();
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (masked) {
      if (numbers[k] == 0) continue;
      set_bit(present, k);
    }
    *next++ = static_cast<Real>(numbers[k]);
  }
}

template <typename Real>
void read_list(const google::protobuf::RepeatedField<Real>& list, std::string_view present,
               std::span<double> numbers) {
  constexpr std::string_view kWrongLength = "a list of numbers has the wrong length";
  require(present.empty() || present.size() == mask_size(numbers.size()), kWrongLength);
  require(std::ranges::all_of(list, [](Real number) { return std::isfinite(number); }),
          "a number is not finite");
  auto next = list.begin();
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    const bool listed = present.empty() || has_bit(present, k);
    require(!listed || next != list.end(), kWrongLength);
    numbers[k] = listed ? *next++ : 0;
  }
  require(next == list.end(), kWrongLength);
}

}  // namespace

Precision narrowest_precision(std::span<const double> numbers) {
  double largest = 0;
  for (const double number : numbers) largest = std::max(largest, std::abs(number));
  const bool fits = largest == 0 || (largest > 1e-25 && largest < 1e35);
  return fits ? Precision::kSingle : Precision::kDouble;
}

Precision lossless_precision(std::span<const double> numbers) {
  const bool fits = std::ranges::all_of(numbers, [](double number) {
    return std::abs(number) <= std::numeric_limits<float>::max() &&
           static_cast<float>(number) == number;
  });
  return fits ? Precision::kSingle : Precision::kDouble;
}

void write_numbers(std::span<const double> numbers, Precision precision, v1::Numbers& message) {
  if (precision == Precision::kDouble) {
    write_list(numbers, *message.mutable_doubles(), *message.mutable_present());
  } else {
    write_list(numbers, *message.mutable_singles(), *message.mutable_present());
  }
}

void read_numbers(const v1::Numbers& message, std::span<double> numbers) {
  if (message.singles().empty()) {
    read_list(message.doubles(), message.present(), numbers);
  } else {
    read_list(message.singles(), message.present(), numbers);
  }
}

std::vector<double> read_doubles(const google::protobuf::RepeatedField<double>& list,
                                 std::size_t count) {
  std::vector<double> numbers(count);
  read_list(list, {}, numbers);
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
