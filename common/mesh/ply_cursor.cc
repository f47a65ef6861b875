#include "common/mesh/ply_cursor.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <string>

#include "common/base/errors.h"
#include "common/base/printable.h"
#include "common/io/line_reader.h"

namespace covey {
namespace {

constexpr std::string_view kCutShort = "the file ends here: it is cut short, or a count is wrong";

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }

}  // namespace

void PlyCursor::begin_record(const PlyElement& element, std::uint64_t index) {
  element_ = &element;
  index_ = index;
  if (is_text()) skip_blank_lines();
}

double PlyCursor::value(const PlyScalar& type) {
  if (is_text()) return text_value();
  start_ = end_;
  if (bytes_.size() - start_ < type.bytes) fail(kCutShort);
  end_ += type.bytes;
  return type.decode(&bytes_[start_], encoding_);
}

std::size_t PlyCursor::length(const PlyScalar& type) {
  const double count = value(type);
  if (!(count >= 0) || count != std::floor(count)) {
    fail(fmt::format("{} is not the length of a list", count));
  }
  if (count > static_cast<double>(bytes_.size())) {
    fail(fmt::format("a list of {} values is longer than the file", count));
  }
  return static_cast<std::size_t>(count);
}

void PlyCursor::end_record() {
  if (!is_text()) return;
  skip_blanks();
  if (!is_at_line_end()) fail("the line has more values than the header declares");
}

void PlyCursor::finish() {
  element_ = nullptr;
  start_ = end_;
  skip_blank_lines();
  // Some DOS programs end a file with this character.
  if (end_ < bytes_.size() && bytes_.substr(end_) != "\x1A") {
    fail("there is more data than the header's counts declare");
  }
}

void PlyCursor::fail(std::string_view cause) const {
  const std::string record =
      element_ == nullptr
          ? ""
          : fmt::format("{} {} of {}: ", printable(element_->name), index_ + 1, element_->count);
  if (is_text()) throw InputError(file_, line_, record + std::string(cause));
  throw InputError(fmt::format("{}: byte {}: {}{}", file_, start_, record, cause));
}

void PlyCursor::skip_blanks() {
  while (end_ < bytes_.size() && is_blank(bytes_[end_])) ++end_;
}

void PlyCursor::skip_blank_lines() {
  for (skip_blanks(); end_ < bytes_.size() && bytes_[end_] == '\n'; skip_blanks()) {
    ++end_;
    ++line_;
  }
}

double PlyCursor::text_value() {
  skip_blanks();
  if (end_ == bytes_.size()) fail(kCutShort);
  if (is_at_line_end()) fail("the line has fewer values than the header declares");
  start_ = end_;
  while (!is_at_line_end() && !is_blank(bytes_[end_])) ++end_;
  std::string_view digits = field();
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
  if (error == std::errc{} && end == digits.end()) return number;
  const bool has_comma = digits.find(',') != std::string_view::npos;
  fail(fmt::format("{} is {}{}", quote_field(field()),
                   error == std::errc::result_out_of_range ? "out of range" : "not a number",
                   has_comma ? "; PLY has decimal points, and blanks between values" : ""));
}

}  // namespace covey
