#include "common/io/line_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "common/base/errors.h"

namespace covey {
namespace {

constexpr std::size_t kLongestQuote = 40;

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool field_ends_at(std::string_view text, std::size_t i) {
  return i == text.size() || is_blank(text[i]);
}

std::size_t count_fields(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!is_blank(text[i]) && field_ends_at(text, i + 1)) ++count;
  }
  return count;
}

/// Returns whether the comma could separate thousands, as in 1,000, but not in 0,125 or 1,5.
bool may_group_thousands(std::string_view field, std::size_t comma) {
  constexpr std::size_t kGroup = 3;
  const std::size_t first = field.find_first_not_of("+-");
  return field.size() == comma + 1 + kGroup && first < comma && comma - first <= kGroup &&
         field[first] != '0' && std::ranges::all_of(field.substr(comma + 1), is_digit);
}

bool has_decimal_point(std::string_view text) {
  const auto starts_fraction = [](char a, char b) { return a == '.' && is_digit(b); };
  for (LineReader line(text, ""); line.next_line();) {
    const std::string_view fields = line.rest();
    if (std::ranges::adjacent_find(fields, starts_fraction) != fields.end()) return true;
  }
  return false;
}

/// Parses the first field of `text` into `value`. Returns its length, or 0 if it is not a T.
template <typename T>
std::size_t parse_field(std::string_view text, T& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::size_t length = end - text.data();
  return error == std::errc{} && field_ends_at(text, length) ? length : 0;
}

/// Parses an id that was written as a real, such as 12.0, and returns its length. Returns 0 if it
/// may have been rounded, or is like 12.000, which may mean twelve thousand.
std::size_t parse_whole_real(std::string_view text, std::uint64_t& value) {
  constexpr std::uint64_t kExactLimit = std::uint64_t{1} << std::numeric_limits<double>::digits;
  const std::string_view field = text.substr(0, text.find_first_of(" \t"));
  const std::size_t point = field.find('.');
  const bool is_whole = point != std::string_view::npos && !field.ends_with(".000") &&
                        field.find_first_not_of('0', point + 1) == std::string_view::npos;
  return is_whole && parse_field(field.substr(0, point), value) > 0 && value < kExactLimit
             ? field.size()
             : 0;
}

}  // namespace

bool LineReader::next_line() {
  while (!unread_.empty()) {
    const std::string_view line = unread_.substr(0, unread_.find('\n'));
    unread_.remove_prefix(std::min(line.size() + 1, unread_.size()));
    ++line_;
    rest_ = whole_line_ = line.substr(0, line.find('#'));
    advance(0);
    if (!rest_.empty() && !rest_.starts_with('%') && !rest_.starts_with("//")) return true;
  }
  return false;
}

void LineReader::expect(std::string_view subject, std::size_t count) {
  expected_ = {subject, count, rest_};
}

std::string_view LineReader::word() {
  if (rest_.empty()) fail(miscount());
  std::size_t length = 1;
  while (!field_ends_at(rest_, length)) ++length;
  const std::string_view field = rest_.substr(0, length);
  advance(length);
  return field;
}

double LineReader::number() {
  // Most entries of most information matrices are "0".
  if (!rest_.empty() && is_digit(rest_[0]) && field_ends_at(rest_, 1)) {
    const double digit = rest_[0] - '0';
    advance(1);
    return digit;
  }
  double value = 0;
  const std::size_t length = parse_field(rest_, value);
  if (length == 0 || !(std::abs(value) <= kLargestNumber)) return unusual_number();
  advance(length);
  return value;
}

std::string LineReader::with_decimal_point(std::string_view field) {
  std::string number(field);
  const std::size_t comma = field.find(',');
  if (comma == std::string_view::npos || comma + 1 == field.size()) return number;
  if (may_group_thousands(field, comma)) {
    if (!has_points_) has_points_ = has_decimal_point(text_);
    if (*has_points_) {
      fail(
          fmt::format("{} is ambiguous, as other numbers here have a decimal point; write it "
                      "with a point, or with no comma",
                      quote_field(field)));
    }
  }
  number[comma] = '.';
  return number;
}

double LineReader::unusual_number() {
  const std::string_view field = word();
  const std::string number = with_decimal_point(field);
  const bool has_plus = number.starts_with('+') && !number.starts_with("+-");
  const char* const last = number.data() + number.size();
  double value = 0;
  const auto [end, error] = std::from_chars(number.data() + (has_plus ? 1 : 0), last, value);
  const auto reject = [&](std::string_view cause) {
    fail(fmt::format("{} {}", quote_field(field), cause));
  };
  if (end != last || error == std::errc::invalid_argument) {
    reject(field.find(',') == std::string_view::npos
               ? "is not a number"
               : "is not a number: a comma may stand only for the decimal point");
  }
  if (!std::isfinite(value)) reject("is not a finite number");
  if (error != std::errc{} || std::abs(value) > kLargestNumber) {
    reject(fmt::format("is out of range: numbers must fit a double and be at most {} in size",
                       kLargestNumber));
  }
  return value;
}

std::uint64_t LineReader::id() {
  std::uint64_t value = 0;
  std::size_t length = parse_field(rest_, value);
  if (length == 0) length = parse_whole_real(rest_, value);
  if (length == 0) {
    fail(fmt::format("{} is not an id: a whole number from 0 to {}", quote_field(word()),
                     std::numeric_limits<std::uint64_t>::max()));
  }
  advance(length);
  return value;
}

void LineReader::finish() const {
  if (!rest_.empty()) fail(miscount());
}

void LineReader::fail(std::string_view cause) const { throw InputError(file_, line_, cause); }

void LineReader::advance(std::size_t length) {
  while (length < rest_.size() && is_blank(rest_[length])) ++length;
  rest_.remove_prefix(length);
}

std::size_t LineReader::fields_left() const { return count_fields(rest_); }

std::string LineReader::miscount() const {
  return fmt::format("{} needs {} value{}, but has {}", expected_.subject, expected_.count,
                     expected_.count == 1 ? "" : "s", count_fields(expected_.fields));
}

bool same_word(std::string_view a, std::string_view b) {
  return a == b || std::ranges::equal(a, b, {}, upper_case, upper_case);
}

std::string quote_field(std::string_view field) {
  std::string text = "'";
  for (const char c : field.substr(0, kLongestQuote)) {
    const bool printable = c >= ' ' && c <= '~';
    text += printable ? std::string(1, c) : fmt::format("\\x{:02X}", static_cast<unsigned char>(c));
  }
  return text + (field.size() > kLongestQuote ? "...'" : "'");
}

}  // namespace covey
