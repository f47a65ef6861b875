#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/mesh/ply_scalar.h"

namespace covey {

struct PlyProperty {
  std::string name;
  PlyScalar type;
  /// Of a list, the type of its length.
  std::optional<PlyScalar> length;
};

struct PlyElement {
  std::string name;
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;
  /// Where the header declares it.
  std::size_t line = 0;

  /// The index of the property, whatever its case, or -1.
  int find(std::string_view property) const;
};

struct PlyHeader {
  PlyEncoding encoding = PlyEncoding::kAscii;
  std::vector<PlyElement> elements;
  /// Its size, with the end of its last line.
  std::size_t bytes = 0;
  std::size_t lines = 0;

  /// The element, whatever its case, or null.
  const PlyElement* find(std::string_view element) const;
};

/// From a whole file's bytes. Throws InputError with `file`, the line and the cause; also if the
/// file is too short for the counts, so they are safe to allocate for.
PlyHeader parse_ply_header(std::string_view bytes, std::string_view file);

}  // namespace covey
