#include "common/io/line_reader.h"

#include <fmt/core.h>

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

/// The length of the whole first field of `text` if it is a T, and otherwise 0.
template <typename T>
std::size_t parse_field(std::string_view text, T& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::size_t length = end - text.data();
  return error == std::errc{} && field_ends_at(text, length) ? length : 0;
}

}  // namespace

bool LineReader::next_line() {
  while (!unread_.empty()) {
    const std::string_view line = unread_.substr(0, unread_.find('\n'));
    unread_.remove_prefix(std::min(line.size() + 1, unread_.size()));
    ++line_;
    rest_ = line.substr(0, line.find('#'));
    advance(0);
    if (!rest_.empty()) return true;
  }
  return false;
}

void LineReader::expect(std::string_view subject, std::size_t count) {
  expected_ = {subject, count, rest_};
}

std::string_view LineReader::word() {
  if (rest_.empty()) fail_count();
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

double LineReader::unusual_number() {
  const std::string_view field = word();
  const bool has_plus = field.starts_with('+') && !field.starts_with("+-");
  const char* const last = field.data() + field.size();
  double value = 0;
  const auto [end, error] = std::from_chars(field.data() + (has_plus ? 1 : 0), last, value);
  const auto reject = [&](std::string_view cause) {
    fail(fmt::format("{} {}", quote_field(field), cause));
  };
  if (end != last || error == std::errc::invalid_argument) {
    reject(field.find(',') == std::string_view::npos
               ? "is not a number"
               : "is not a number: write decimals with a point, and part fields with spaces");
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
  const std::size_t length = parse_field(rest_, value);
  if (length == 0) {
    fail(fmt::format("{} is not an id: a whole number from 0 to {}", quote_field(word()),
                     std::numeric_limits<std::uint64_t>::max()));
  }
  advance(length);
  return value;
}

void LineReader::finish() const {
  if (!rest_.empty()) fail_count();
}

void LineReader::fail(std::string_view cause) const { throw InputError(file_, line_, cause); }

void LineReader::advance(std::size_t length) {
  while (length < rest_.size() && is_blank(rest_[length])) ++length;
  rest_.remove_prefix(length);
}

void LineReader::fail_count() const {
  fail(fmt::format("{} needs {} value{}, but has {}", expected_.subject, expected_.count,
                   expected_.count == 1 ? "" : "s", count_fields(expected_.fields)));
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
