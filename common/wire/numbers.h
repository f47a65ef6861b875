#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "covey/v1/rounds.pb.h"

namespace covey::wire {

enum class Precision : std::uint8_t { kSingle, kDouble };

/// Returns kSingle, unless the largest magnitude in `numbers` is too large or too small for a
/// float.
Precision narrowest_precision(std::span<const double> numbers);

/// Returns kSingle if a float holds every one of `numbers` exactly, and otherwise kDouble.
Precision lossless_precision(std::span<const double> numbers);

/// Writes `numbers` at this precision. Zeros are left out, with a bit mask, if that is shorter.
void write_numbers(std::span<const double> numbers, Precision precision, v1::Numbers& message);

/// Fills `numbers` from `message`. Throws ProtocolError unless it holds just as many, all finite.
void read_numbers(const v1::Numbers& message, std::span<double> numbers);

/// Returns a copy of `list`. Throws ProtocolError unless it holds `count` finite numbers.
std::vector<double> read_doubles(const google::protobuf::RepeatedField<double>& list,
                                 std::size_t count);

inline std::span<const std::uint32_t> as_span(
    const google::protobuf::RepeatedField<std::uint32_t>& list) {
  return {list.data(), static_cast<std::size_t>(list.size())};
}

/// Appends increasing `indices` as the differences from one to the next, starting from `previous`.
/// A difference below 128 takes one byte.
void write_steps(std::span<const int> indices, int previous,
                 google::protobuf::RepeatedField<std::uint32_t>& steps);

/// Returns the indices that write_steps() encoded. Throws ProtocolError unless they rise strictly
/// from `previous` and stay below `limit`.
std::vector<int> read_steps(std::span<const std::uint32_t> steps, int previous, int limit);

}  // namespace covey::wire
