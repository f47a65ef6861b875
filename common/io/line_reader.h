#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace covey {

/// The max magnitude of a number in a file, so that products of several, as in the cost, are
/// finite.
inline constexpr double kLargestNumber = 1e30;

/// Reads decoded text line by line and field by field, without copying it and whatever the locale.
/// Spaces and tabs separate fields; '#' starts a comment, and so do "//" and '%' at the start of a
/// line. A number may have a decimal comma. Every error throws InputError with the file and line.
class LineReader {
 public:
  LineReader(std::string_view text, std::string_view file)
      : text_(text), unread_(text), file_(file) {}

  /// Moves to the next line that has a field. Returns false at the end of the text.
  bool next_line();

  /// Declares that `subject` needs `count` more fields on this line. Used only in error messages.
  void expect(std::string_view subject, std::size_t count);

  /// Consumes the next field and returns its text. number() and id() consume and parse it.
  std::string_view word();
  double number();
  std::uint64_t id();

  /// Throws InputError if the line has a field left.
  void finish() const;

  /// Returns the part of the line that has not been consumed.
  std::string_view rest() const { return rest_; }
  std::size_t fields_left() const;
  void skip_rest() { rest_ = {}; }
  /// Replaces the rest of the line by `fields`, for a format that splits lines itself, such as CSV.
  /// `fields` must not start with a blank.
  void replace_rest(std::string_view fields) { rest_ = fields; }

  /// Returns the current line with its leading blanks, but without its comment.
  std::string_view whole_line() const { return whole_line_; }

  /// Returns an error message that says how many fields were expected, and how many there are.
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
  /// The unconsumed part of the line. It never starts with a blank.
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

/// Returns whether `a` and `b` are equal, ignoring the case of ASCII letters.
bool same_word(std::string_view a, std::string_view b);

/// Returns a field for an error message: quoted, shortened, with all but printable ASCII escaped.
std::string quote_field(std::string_view field);

}  // namespace covey
