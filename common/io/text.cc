#include "common/io/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <boost/locale/encoding_utf.hpp>
#include <optional>
#include <utility>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"

namespace covey {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::string_view kGzipMagic = "\x1F\x8B";

/// Without a mark, UTF-16 shows in the zero high bytes of its first two characters.
std::optional<std::endian> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return std::endian::little;
  if (bytes.starts_with("\xFE\xFF")) return std::endian::big;
  if (bytes.size() < 4) return std::nullopt;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return std::endian::little;
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return std::endian::big;
  return std::nullopt;
}

std::string from_utf16(std::string_view bytes, std::endian order, std::string_view file) {
  const std::size_t high = order == std::endian::big ? 0 : 1;
  std::u16string units(bytes.size() / 2, 0);
  for (std::size_t i = 0; i < units.size(); ++i) {
    units[i] = static_cast<char16_t>(static_cast<unsigned char>(bytes[2 * i + high]) << 8 |
                                     static_cast<unsigned char>(bytes[2 * i + 1 - high]));
  }
  namespace conv = boost::locale::conv;
  try {
    if (bytes.size() % 2 != 0) throw conv::conversion_error();
    return conv::utf_to_utf<char>(units, conv::stop);
  } catch (const conv::conversion_error&) {
    throw InputError(
        fmt::format("{}: it starts as UTF-16 text, but is damaged or cut short", file));
  }
}

/// Replaces each `from` by `to`, at no cost beyond the search if there is none.
void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::size_t found = text.find(from);
  if (found == std::string::npos) return;
  std::string result;
  result.reserve(text.size());
  std::size_t start = 0;
  for (; found != std::string::npos; found = text.find(from, start)) {
    result.append(text, start, found - start).append(to);
    start = found + from.size();
  }
  text = std::move(result.append(text, start));
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view file) {
  if (bytes.starts_with(kGzipMagic)) {
    throw InputError(fmt::format("{}: it is compressed; unpack it with gunzip", file));
  }
  const std::optional<std::endian> order = utf16_order(bytes);
  std::string text = order ? from_utf16(bytes, *order, file) : std::move(bytes);
  // Files joined by cat have marks in the middle too.
  replace_all(text, kByteOrderMark, "");
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    const std::size_t line = 1 + std::ranges::count(std::string_view(text).substr(0, zero), '\n');
    throw InputError(file, line, "a zero byte: this is not UTF-8 or UTF-16 text");
  }
  return text;
}

std::string read_text(const std::filesystem::path& path) {
  return decode_text(read_file(path), path.string());
}

}  // namespace covey
