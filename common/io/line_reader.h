#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace covey {

/// No number in a file may be larger, so products of several, as in the cost, stay finite.
inline constexpr double kLargestNumber = 1e30;

/// Walks decoded text line by line and field by field, without copying it and whatever the locale.
/// Spaces and tabs part the fields; '#' starts a comment, and so do "//" and '%' at the start of a
/// line. A number may have a decimal comma. Every fault throws InputError with the file and the
/// line.
class LineReader {
 public:
  LineReader(std::string_view text, std::string_view file)
      : text_(text), unread_(text), file_(file) {}

  /// Moves to the next line that has a field. False at the end of the text.
  bool next_line();

  /// Declares that the rest of the line is `count` fields, for the message if it is not.
  void expect(std::string_view subject, std::size_t count);

  /// Each takes the next field.
  std::string_view word();
  double number();
  std::uint64_t id();

  /// Fails if a field is left.
  void finish() const;

  /// The fields not yet taken.
  std::string_view rest() const { return rest_; }
  std::size_t fields_left() const;
  void skip_rest() { rest_ = {}; }
  /// For a format that finds its own fields. `fields` must not start with a blank.
  void replace_rest(std::string_view fields) { rest_ = fields; }

  /// The line with its leading blanks, but not its comment.
  std::string_view whole_line() const { return whole_line_; }

  /// Says how many fields were expected, and how many there are.
  std::string miscount() const;

  std::string_view file() const { return file_; }
  std::size_t line() const { return line_; }
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  void advance(std::size_t length);
  double unusual_number();
  std::string with_decimal_point(std::string_view field);

  std::string_view text_;
  /// Whether any number in the text has a decimal point; found out when first needed.
  std::optional<bool> has_points_;
  std::string_view whole_line_;
  std::string_view unread_;
  std::string_view file_;
  std::size_t line_ = 0;
  /// Never starts with a blank.
  std::string_view rest_;

  struct {
    std::string_view subject = "the line";
    std::size_t count = 1;
    std::string_view fields;
  } expected_;
};

constexpr char upper_case(char c) {
  return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}

/// Equal but for the case of ASCII letters.
bool same_word(std::string_view a, std::string_view b);

/// A field as a message shows it: in quotes, cut short, with all but printable ASCII escaped.
std::string quote_field(std::string_view field);

}  // namespace covey
