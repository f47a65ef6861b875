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
  /// For a list property, the type of its length; nullopt for a single number.
  std::optional<PlyScalar> length;
};

/// A kind of record that a PLY header declares, such as "vertex" or "face".
struct PlyElement {
  std::string name;
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;
  /// The line of the header that declares the element, from 1.
  std::size_t line = 0;

  /// Returns the index of the property with this name, ignoring case, or -1.
  int find(std::string_view property) const;
};

struct PlyHeader {
  PlyEncoding encoding = PlyEncoding::kAscii;
  std::vector<PlyElement> elements;
  /// The header's size, including the end of its last line.
  std::size_t bytes = 0;
  std::size_t lines = 0;

  /// Returns the element with this name, ignoring case, or null.
  const PlyElement* find(std::string_view element) const;
};

/// Parses the header from a whole file's bytes. Throws InputError with `file`, the line and the
/// cause. It also throws if the file is too short for the counts, so they are safe to allocate for.
PlyHeader parse_ply_header(std::string_view bytes, std::string_view file);

}  // namespace covey
