#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace covey {

/// Builds text as lines of separated fields, whatever the locale.
class LineWriter {
 public:
  /// `expected_size` is the number of bytes to reserve, and is not a limit.
  explicit LineWriter(char separator, std::size_t expected_size = 0) : separator_(separator) {
    text_.reserve(expected_size);
  }

  /// Appends a field, with no quoting or escaping.
  void word(std::string_view field) { (text_ += field) += separator_; }
  void id(std::uint64_t value);
  /// Appends a number in the fewest digits that read back as the same double.
  void number(double value);

  /// Ends the current line, which must have at least one field.
  void end_line() { text_.back() = '\n'; }

  std::size_t size() const { return text_.size(); }
  /// Appends a copy of the `length` bytes already written at `start`, which must be whole fields.
  void repeat(std::size_t start, std::size_t length) {
    text_.append(text_, start, length).back() = separator_;
  }

  std::string take() && { return std::move(text_); }

 private:
  char separator_;
  std::string text_;
};

}  // namespace covey
