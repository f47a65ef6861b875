#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace covey {

/// Turns a text file's bytes into UTF-8 with '\n' line ends and no byte-order marks. UTF-16 is
/// recognised with or without its mark, and gzip is unpacked. Throws InputError, naming `file`, if
/// they are not text.
std::string decode_text(std::string bytes, std::string_view file);

/// Reads and decodes.
std::string read_text(const std::filesystem::path& path);

/// The start of the file's text, or nothing if it is not text. Throws InputError if it cannot be
/// read.
std::string peek_text(const std::filesystem::path& path);

}  // namespace covey
