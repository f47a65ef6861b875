#pragma once

// PLY's eight types of number, each of which a double holds exactly, in its three encodings.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace covey {

enum class PlyEncoding : std::uint8_t { kAscii, kLittleEndian, kBigEndian };

/// One of PLY's number types, such as uchar or float.
struct PlyScalar {
  enum class Kind : std::uint8_t { kSigned, kUnsigned, kReal };

  std::string_view name;
  Kind kind = Kind::kReal;
  std::size_t bytes = 0;

  /// Returns the type with this name, in either spelling (as in uchar and uint8), or nullopt.
  static std::optional<PlyScalar> named(std::string_view name);

  double lowest() const;
  double highest() const;

  /// Returns the nearest value that the type holds.
  double rounded(double value) const;

  /// Returns the number in the `bytes` bytes at `data`. The encoding must be binary.
  double decode(const char* data, PlyEncoding encoding) const;

  /// Appends rounded(value) to `out`. As text it has the fewest digits that read back the same.
  void encode(double value, PlyEncoding encoding, std::string& out) const;
};

}  // namespace covey
