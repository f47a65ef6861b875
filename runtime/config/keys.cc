#include "runtime/config/keys.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"
#include "common/net/credentials.h"
#include "common/os/descriptor.h"
#include "common/os/quoting.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr const char* kNoCurve = "this ZeroMQ library cannot make CURVE keys";

using KeyText = std::array<char, net::kKeyCharacters + 1>;

[[noreturn]] void refuse(const fs::path& path, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", path.string(), cause));
}

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

bool is_key(std::string_view text) { return net::decode_key(std::string(text)).has_value(); }

std::string public_key_of(const std::string& secret) {
  if (!is_key(secret)) throw InputError("a secret key must be 40 characters of Z85");
  KeyText key{};
  checked(zmq_curve_public(key.data(), secret.c_str()), kNoCurve);
  return key.data();
}

std::string create_secret_key(const fs::path& path) {
  KeyText public_key{};
  KeyText secret{};
  checked(zmq_curve_keypair(public_key.data(), secret.data()), kNoCurve);

  const Descriptor file(
      open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (file.number() < 0) {
    refuse(path, errno == EEXIST ? "it exists, and a key is never written over anything"
                                 : "cannot make it: " + last_error());
  }
  const std::string line = std::string(secret.data()) + '\n';
  errno = ENOSPC;  // A short write does not set errno.
  if (write(file.number(), line.data(), line.size()) != std::ssize(line) ||
      fdatasync(file.number()) != 0) {
    const int error = errno;
    unlink(path.c_str());
    throw std::system_error(error, std::generic_category(), "cannot write " + path.string());
  }
  return secret.data();
}

std::string read_secret_key(const fs::path& path) {
  constexpr off_t kLongestFile = 256;
  constexpr std::string_view kNotAKey =
      "it is not a secret key, which is one line of 40 characters as covey keygen writes";
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) refuse(path, "cannot read the secret key: " + last_error());
  if (S_ISDIR(status.st_mode) || status.st_size > kLongestFile) refuse(path, kNotAKey);
  if ((status.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
    refuse(path,
           fmt::format("this secret key is open to other users (mode {:04o}); run: chmod 600 {}",
                       status.st_mode & ALLPERMS, shell_word(path.string())));
  }
  std::string key = read_file(path);
  key.erase(key.find_last_not_of(" \t\r\n") + 1);
  if (!is_key(key)) refuse(path, kNotAKey);
  return key;
}

}  // namespace covey
