#include "common/io/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <boost/locale/encoding_utf.hpp>
#include <fstream>
#include <optional>
#include <utility>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"
#include "common/io/gzip.h"

namespace covey {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
constexpr std::string_view kMinusSign = "\xE2\x88\x92";
/// Some DOS programs end a file with it.
constexpr char kEndOfFile = '\x1A';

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

/// Real graphs compress about fivefold, so a file that expands far more is refused early.
std::string unpack_text(std::string_view packed, std::string_view file) {
  constexpr std::size_t kAlwaysAllowed = std::size_t{64} << 20;
  constexpr std::size_t kLargestRatio = 100;
  const std::size_t maximum =
      std::clamp(kLargestRatio * packed.size(), kAlwaysAllowed, kMaxFileBytes);
  Unpacked unpacked = gunzip(packed, maximum);
  if (unpacked.is_whole) return std::move(unpacked.bytes);
  if (unpacked.bytes.size() <= maximum) {
    throw InputError(fmt::format("{}: it is compressed, but damaged or cut short", file));
  }
  throw InputError(
      fmt::format("{}: it unpacks to more than {} MiB, the limit{}", file, maximum >> 20,
                  maximum < kMaxFileBytes ? " for its size; unpack it with gunzip" : ""));
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view file) {
  if (is_gzip(bytes)) bytes = unpack_text(bytes, file);
  const std::optional<std::endian> order = utf16_order(bytes);
  std::string text = order ? from_utf16(bytes, *order, file) : std::move(bytes);
  // Files joined by cat have marks in the middle too.
  replace_all(text, kByteOrderMark, "");
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  replace_all(text, kNoBreakSpace, " ");
  replace_all(text, kMinusSign, "-");
  if (text.ends_with(kEndOfFile)) text.pop_back();
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    const std::size_t line = 1 + std::ranges::count(std::string_view(text).substr(0, zero), '\n');
    throw InputError(file, line, "a zero byte: this is not UTF-8 or UTF-16 text");
  }
  return text;
}

std::string read_text(const std::filesystem::path& path) {
  return decode_text(read_file(path), path.string());
}

std::string peek_text(const std::filesystem::path& path) {
  constexpr std::size_t kHeadBytes = 1 << 16;
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw InputError(fmt::format("{}: cannot read it", path.string()));
  std::string head(kHeadBytes, '\0');
  head.resize(stream.read(head.data(), kHeadBytes).gcount());
  if (is_gzip(head)) head = gunzip(head, kHeadBytes).bytes;
  head.resize(std::min(head.size(), kHeadBytes));
  try {
    return decode_text(std::move(head), "");
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace covey
