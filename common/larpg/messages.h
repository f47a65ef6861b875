#pragma once

// LARPG's messages. Writing loses nothing, and reading throws ProtocolError.

#include <cstdint>
#include <span>
#include <vector>

#include "common/geometry/pose.h"
#include "common/larpg/shared_model.h"
#include "common/wire/poses.h"
#include "covey/v1/larpg.pb.h"

namespace covey::larpg {

/// Rising places in a list of `count`.
void write_places(std::span<const int> places, std::size_t count, v1::Places& message);
std::vector<int> read_places(const v1::Places& message, std::size_t count);

/// Of `count` blocks with `size` coordinates each.
void write_changes(const Changes& changes, std::size_t count, v1::BlockChanges& message);
Changes read_changes(const v1::BlockChanges& message, std::size_t count, int size);

void write_pace(const Pace& pace, v1::Directive& message);
Pace read_pace(const v1::Directive& message);

/// Appends the value of a variable with `size` coordinates. A lens goes as a point does.
void write_value(const Pose& value, int size, wire::Doubles& list);
std::vector<Pose> read_values(const wire::Doubles& list, int size, std::size_t count);

constexpr int value_size(int size) { return size == 3 ? 3 : 7; }

/// Changes with any bit of the numbers.
std::uint64_t digest(std::span<const double> numbers);

inline std::span<const double> as_span(const wire::Doubles& list) {
  return {list.data(), static_cast<std::size_t>(list.size())};
}

}  // namespace covey::larpg
