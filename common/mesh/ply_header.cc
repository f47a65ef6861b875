#include "common/mesh/ply_header.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "common/base/errors.h"
#include "common/io/line_reader.h"

namespace covey {
namespace {

/// The limit on elements, and on each one's properties: far more than any real file has, and few
/// enough to search one by one.
constexpr std::size_t kMaxNames = 4096;

class HeaderParser {
 public:
  HeaderParser(std::string_view bytes, std::string_view file) : bytes_(bytes), file_(file) {}

  PlyHeader parse() && {
    if (bytes_.empty()) fail("it is empty");
    next_line();
    if (words_.size() != 1 || !starts("ply"))
      fail("this is not a PLY file, which starts with 'ply'");
    for (next_line(); !starts("end_header"); next_line()) {
      if (starts("format")) {
        read_format();
      } else if (starts("element")) {
        read_element();
      } else if (starts("property")) {
        read_property();
      } else if (!words_.empty() && !starts("comment") && !starts("obj_info")) {
        fail(fmt::format("unknown keyword {} before end_header", quote_field(words_[0])));
      }
    }
    if (!has_format_) fail("the header has no format line");
    check_counts();
    return std::move(header_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(file_, std::max<std::size_t>(header_.lines, 1), cause);
  }

  void next_line() {
    constexpr std::string_view kBlanks = " \t\r";
    constexpr std::size_t kEnoughWords = 6;
    if (header_.bytes == bytes_.size()) fail("the file ends before end_header");
    const std::size_t end = std::min(bytes_.find('\n', header_.bytes), bytes_.size() - 1) + 1;
    std::string_view rest = bytes_.substr(header_.bytes, end - header_.bytes);
    if (rest.ends_with('\n')) rest.remove_suffix(1);
    header_.bytes = end;
    ++header_.lines;
    for (words_.clear(); words_.size() < kEnoughWords; rest.remove_prefix(words_.back().size())) {
      rest.remove_prefix(std::min(rest.find_first_not_of(kBlanks), rest.size()));
      if (rest.empty()) break;
      words_.push_back(rest.substr(0, rest.find_first_of(kBlanks)));
    }
  }

  bool starts(std::string_view keyword) const {
    return !words_.empty() && same_word(words_[0], keyword);
  }

  void expect(std::size_t words, std::string_view form) const {
    if (words_.size() != words) fail(fmt::format("the line must read '{}'", form));
  }

  void read_format() {
    expect(3, "format ENCODING 1.0");
    if (std::exchange(has_format_, true)) fail("a second format line");
    if (same_word(words_[1], "binary_little_endian")) {
      header_.encoding = PlyEncoding::kLittleEndian;
    } else if (same_word(words_[1], "binary_big_endian")) {
      header_.encoding = PlyEncoding::kBigEndian;
    } else if (!same_word(words_[1], "ascii")) {
      fail(fmt::format(
          "unknown format {}; PLY has ascii, binary_little_endian and binary_big_endian",
          quote_field(words_[1])));
    }
    if (words_[2] != "1.0" && words_[2] != "1") {
      fail(fmt::format("unknown version {}; PLY has only 1.0", quote_field(words_[2])));
    }
  }

  void read_element() {
    expect(3, "element NAME COUNT");
    if (header_.elements.size() == kMaxNames) fail("too many elements");
    if (header_.find(words_[1]) != nullptr) {
      fail(fmt::format("a second element {}", quote_field(words_[1])));
    }
    PlyElement element{.name = std::string(words_[1]), .line = header_.lines};
    const std::string_view count = words_[2];
    const auto [end, error] = std::from_chars(count.begin(), count.end(), element.count);
    if (error != std::errc{} || end != count.end()) {
      fail(fmt::format("{} is not a count", quote_field(count)));
    }
    header_.elements.push_back(std::move(element));
  }

  void read_property() {
    if (header_.elements.empty()) fail("a property before any element");
    const bool is_list = words_.size() > 1 && same_word(words_[1], "list");
    expect(is_list ? 5 : 3, is_list ? "property list LENGTH_TYPE TYPE NAME" : "property TYPE NAME");
    PlyProperty property{std::string(words_.back()), type(words_[words_.size() - 2])};
    if (is_list) property.length = type(words_[2]);
    std::vector<PlyProperty>& properties = header_.elements.back().properties;
    if (properties.size() == kMaxNames) fail("too many properties");
    if (std::ranges::count(properties, property.name, &PlyProperty::name) > 0) {
      fail(fmt::format("a second property {}", quote_field(property.name)));
    }
    properties.push_back(std::move(property));
  }

  PlyScalar type(std::string_view name) const {
    if (const std::optional<PlyScalar> scalar = PlyScalar::named(name)) return *scalar;
    fail(fmt::format(
        "unknown type {}; PLY has char, uchar, short, ushort, int, uint, float and double",
        quote_field(name)));
  }

  void check_counts() const {
    const bool is_text = header_.encoding == PlyEncoding::kAscii;
    // In text a value takes a digit and a blank, but the last needs no blank.
    std::size_t room = bytes_.size() - header_.bytes + (is_text ? 1 : 0);
    for (const PlyElement& element : header_.elements) {
      std::size_t least = 0;
      for (const PlyProperty& property : element.properties) {
        least += is_text ? 2 : property.length.value_or(property.type).bytes;
      }
      if (least > 0 && element.count > room / least) {
        throw InputError(
            file_, element.line,
            fmt::format("the count of {} is {}, but the file has room for at most {}: it is cut "
                        "short at byte {}, or the count is wrong",
                        quote_field(element.name), element.count, room / least, bytes_.size()));
      }
      room -= element.count * least;
    }
  }

  std::string_view bytes_;
  std::string_view file_;
  std::vector<std::string_view> words_;
  PlyHeader header_;
  bool has_format_ = false;
};

}  // namespace

int PlyElement::find(std::string_view property) const {
  auto found = std::ranges::find(properties, property, &PlyProperty::name);
  if (found == properties.end()) {
    found = std::ranges::find_if(
        properties, [&](const PlyProperty& other) { return same_word(other.name, property); });
  }
  return found == properties.end() ? -1 : static_cast<int>(found - properties.begin());
}

const PlyElement* PlyHeader::find(std::string_view element) const {
  const auto found = std::ranges::find_if(
      elements, [&](const PlyElement& other) { return same_word(other.name, element); });
  return found == elements.end() ? nullptr : &*found;
}

PlyHeader parse_ply_header(std::string_view bytes, std::string_view file) {
  return HeaderParser(bytes, file).parse();
}

}  // namespace covey
