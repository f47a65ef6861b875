#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "covey/v1/rounds.pb.h"

namespace covey::wire {

enum class Precision : std::uint8_t { kSingle, kDouble };

/// Single, unless the largest of the numbers is too large or too small for it.
Precision narrowest_precision(std::span<const double> numbers);

/// Single, if that changes none of the numbers.
Precision lossless_precision(std::span<const double> numbers);

void write_numbers(std::span<const double> numbers, Precision precision, v1::Numbers& message);

/// Fills `numbers`, from a message that must hold just as many, all finite.
void read_numbers(const v1::Numbers& message, std::span<double> numbers);

/// A copy of the list, which must hold `count` finite numbers.
std::vector<double> read_doubles(const google::protobuf::RepeatedField<double>& list,
                                 std::size_t count);

inline std::span<const std::uint32_t> as_span(
    const google::protobuf::RepeatedField<std::uint32_t>& list) {
  return {list.data(), static_cast<std::size_t>(list.size())};
}

/// Appends increasing indices as steps from one to the next, which take a byte each.
void write_steps(std::span<const int> indices, int previous,
                 google::protobuf::RepeatedField<std::uint32_t>& steps);

/// The indices again. Each must exceed the one before, the first `previous`, and be below `limit`.
std::vector<int> read_steps(std::span<const std::uint32_t> steps, int previous, int limit);

}  // namespace covey::wire
