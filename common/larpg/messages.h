#pragma once

// Writes and reads LARPG's messages. Writing loses nothing, and reading throws ProtocolError if a
// message is malformed.

#include <cstdint>
#include <span>
#include <vector>

#include "common/geometry/pose.h"
#include "common/larpg/shared_model.h"
#include "common/wire/poses.h"
#include "covey/v1/larpg.pb.h"

namespace covey::larpg {

/// Writes `places`, which are increasing indices into a list of `count`, in their shortest form.
void write_places(std::span<const int> places, std::size_t count, v1::Places& message);
std::vector<int> read_places(const v1::Places& message, std::size_t count);

/// Writes changes to a list of `count` blocks.
void write_changes(const Changes& changes, std::size_t count, v1::BlockChanges& message);
/// Reads changes to a list of `count` blocks with `size` coordinates each.
Changes read_changes(const v1::BlockChanges& message, std::size_t count, int size);

void write_step_settings(const StepSettings& step_settings, v1::Directive& message);
StepSettings read_step_settings(const v1::Directive& message);

/// Appends the value of a variable with `size` coordinates. A lens is written as a point.
void write_value(const Pose& value, int size, wire::Doubles& list);
std::vector<Pose> read_values(const wire::Doubles& list, int size, std::size_t count);

/// Returns how many numbers write_value() appends for a variable with `size` coordinates.
constexpr int value_size(int size) { return size == 3 ? 3 : 7; }

/// Returns a hash of the numbers' exact bits.
std::uint64_t digest(std::span<const double> numbers);

inline std::span<const double> as_span(const wire::Doubles& list) {
  return {list.data(), static_cast<std::size_t>(list.size())};
}

}  // namespace covey::larpg
