#include "common/io/line_writer.h"

#include <fmt/compile.h>

#include <array>

namespace covey {
namespace {

/// The longest double, "-2.2250738585072014e-308", has 24 characters.
constexpr std::size_t kFieldCapacity = 32;

template <typename Number>
void append(std::string& text, Number value, char separator) {
  std::array<char, kFieldCapacity> field{};
  char* end = fmt::format_to(field.data(), FMT_COMPILE("{}"), value);
  *end++ = separator;
  text.append(field.data(), end - field.data());
}

}  // namespace

void LineWriter::id(std::uint64_t value) { append(text_, value, separator_); }

void LineWriter::number(double value) {
  if (value == 0) {
    (text_ += '0') += separator_;
  } else {
    append(text_, value, separator_);
  }
}

}  // namespace covey
