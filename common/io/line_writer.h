#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace covey {

/// Builds lines of fields, whatever the locale.
class LineWriter {
 public:
  /// `expected_size`, in bytes, only saves copies.
  explicit LineWriter(char separator, std::size_t expected_size = 0) : separator_(separator) {
    text_.reserve(expected_size);
  }

  /// Written as it is.
  void word(std::string_view field) { (text_ += field) += separator_; }
  void id(std::uint64_t value);
  /// In the fewest digits that read back as the same double.
  void number(double value);

  /// The line must have a field.
  void end_line() { text_.back() = '\n'; }

  std::size_t size() const { return text_.size(); }
  /// Writes again the `length` bytes from `start`, which must be whole fields.
  void repeat(std::size_t start, std::size_t length) {
    text_.append(text_, start, length).back() = separator_;
  }

  std::string take() && { return std::move(text_); }

 private:
  char separator_;
  std::string text_;
};

}  // namespace covey
