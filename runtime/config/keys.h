#pragma once

// Key pairs for CURVE, ZeroMQ's encryption. A key is 32 bytes, written as 40 characters of Z85
// (ZeroMQ RFC 32). A secret key's file holds that one line.

#include <filesystem>
#include <string>
#include <string_view>

namespace covey {

/// Returns whether `text` has the form of a key, public or secret.
bool is_key(std::string_view text);

/// Returns the public key that goes with `secret`. Throws InputError unless `secret` is a key.
std::string public_key_of(const std::string& secret);

/// Returns a new secret key, after writing it to a new file that only its owner can ever read.
/// Throws InputError if the path is taken, or the file cannot be made.
std::string create_secret_key(const std::filesystem::path& path);

/// Returns the secret key in a file. Throws InputError if the file is missing, is not a key, or is
/// open to other users.
std::string read_secret_key(const std::filesystem::path& path);

}  // namespace covey
