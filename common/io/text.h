#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace covey {

/// Turns a text file's bytes into UTF-8 with '\n' line ends and no byte-order marks. UTF-16 is
/// recognised with or without its mark, and gzip is unpacked. Throws InputError, naming `file`, if
/// they are not text.
std::string decode_text(std::string bytes, std::string_view file);

/// Reads a file and returns its decode_text(). Throws InputError.
std::string read_text(const std::filesystem::path& path);

/// Returns the decoded first 64 KiB of a file, or an empty string if it is not text. Throws
/// InputError if it cannot be read.
std::string peek_text(const std::filesystem::path& path);

}  // namespace covey
