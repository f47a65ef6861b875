#include "common/mesh/ply_scalar.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "common/io/line_reader.h"

namespace covey {
namespace {

using Kind = PlyScalar::Kind;

constexpr auto kScalars = std::to_array<std::pair<std::string_view, PlyScalar>>({
    {"int8", {"char", Kind::kSigned, 1}},
    {"uint8", {"uchar", Kind::kUnsigned, 1}},
    {"int16", {"short", Kind::kSigned, 2}},
    {"uint16", {"ushort", Kind::kUnsigned, 2}},
    {"int32", {"int", Kind::kSigned, 4}},
    {"uint32", {"uint", Kind::kUnsigned, 4}},
    {"float32", {"float", Kind::kReal, 4}},
    {"float64", {"double", Kind::kReal, 8}},
});

/// Returns the left shift, in bits, of the byte at index `place` of a number.
std::size_t shift_of(std::size_t place, std::size_t bytes, PlyEncoding encoding) {
  return 8 * (encoding == PlyEncoding::kBigEndian ? bytes - 1 - place : place);
}

template <class Number>
void append_text(Number value, std::string& out) {
  std::array<char, 32> text{};
  out.append(text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr);
}

}  // namespace

std::optional<PlyScalar> PlyScalar::named(std::string_view name) {
  for (const auto& [alias, scalar] : kScalars) {
    if (same_word(name, alias) || same_word(name, scalar.name)) return scalar;
  }
  return std::nullopt;
}

double PlyScalar::lowest() const {
  if (kind == Kind::kUnsigned) return 0;
  return kind == Kind::kSigned ? -highest() - 1 : -highest();
}

double PlyScalar::highest() const {
  if (kind != Kind::kReal) {
    return static_cast<double>((1ULL << (8 * bytes - (kind == Kind::kSigned ? 1 : 0))) - 1);
  }
  return bytes == sizeof(float) ? std::numeric_limits<float>::max()
                                : std::numeric_limits<double>::max();
}

double PlyScalar::rounded(double value) const {
  value = std::clamp(value, lowest(), highest());
  if (kind != Kind::kReal) return std::round(value);
  return bytes == sizeof(float) ? static_cast<float>(value) : value;
}

double PlyScalar::decode(const char* data, PlyEncoding encoding) const {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes; ++i) {
    bits |= std::uint64_t{static_cast<unsigned char>(data[i])} << shift_of(i, bytes, encoding);
  }
  if (kind == Kind::kReal) {
    return bytes == sizeof(float) ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                  : std::bit_cast<double>(bits);
  }
  const auto value = static_cast<double>(bits);
  return value > highest() ? value + 2 * lowest() : value;
}

void PlyScalar::encode(double value, PlyEncoding encoding, std::string& out) const {
  value = rounded(value);
  const auto write = [&](auto number, std::uint64_t bits) {
    if (encoding == PlyEncoding::kAscii) return append_text(number, out);
    for (std::size_t i = 0; i < bytes; ++i) {
      out += static_cast<char>(bits >> shift_of(i, bytes, encoding));
    }
  };
  if (kind != Kind::kReal) {
    const auto whole = static_cast<std::int64_t>(value);
    write(whole, whole);
  } else if (bytes == sizeof(float)) {
    const auto single = static_cast<float>(value);
    write(single, std::bit_cast<std::uint32_t>(single));
  } else {
    write(value, std::bit_cast<std::uint64_t>(value));
  }
}

}  // namespace covey
