#pragma once

// GTSAM's keys. A Symbol has a character in its top byte and an index below. A LabeledSymbol has a
// second character in the next byte.

#include <optional>

#include "common/geometry/fwd.h"

namespace covey {

inline constexpr int kSymbolShift = 56;
inline constexpr int kLabelShift = 48;
/// The bits of a symbol key that hold its index. The other bits hold its characters.
inline constexpr Key kIndexMask = (Key{1} << kLabelShift) - 1;
/// The limit on a symbol's index. It is well above any real index, yet low enough that an id which
/// is merely large is most unlikely to be taken for a symbol.
inline constexpr Key kIndexLimit = Key{1} << 40;

constexpr Key symbol_key(Key character, Key index) { return character << kSymbolShift | index; }

constexpr bool is_letter(Key c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

constexpr Key symbol_character(Key key) { return key >> kSymbolShift; }
constexpr Key symbol_label(Key key) { return (key >> kLabelShift) & 0xFFU; }

/// Returns the key with the same characters and index 0, or nullopt if `key` is not a symbol. Teams
/// of more than 26 count on past 'z', so the first character need not be a letter.
constexpr std::optional<Key> symbol_base(Key key) {
  const bool is_symbol = symbol_character(key) >= 'A' && (key & kIndexMask) < kIndexLimit &&
                         (symbol_label(key) == 0 || is_letter(symbol_label(key)));
  return is_symbol ? std::optional(key & ~kIndexMask) : std::nullopt;
}

}  // namespace covey
