#include "cli/keygen.h"

#include <fmt/format.h>

#include <string>

#include "common/base/log.h"
#include "runtime/config/keys.h"

namespace covey::cli {
namespace {

std::string new_secret_key(const std::filesystem::path& file) {
  std::string secret = create_secret_key(file);
  log_info("wrote the secret key to {}; this is its public_key for team.toml:", file.string());
  return secret;
}

}  // namespace

Exit keygen(const Request& request) {
  const std::string secret = request.shown_key.empty()
                                 ? new_secret_key(request.out.value_or(kDefaultKeyFile))
                                 : read_secret_key(request.shown_key);
  fmt::print("{}\n", public_key_of(secret));
  return Exit::kSuccess;
}

}  // namespace covey::cli
