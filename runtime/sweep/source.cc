#include "runtime/sweep/source.h"

#include <fmt/format.h>

#include <string>
#include <system_error>

#include "common/base/errors.h"
#include "common/base/hash.h"
#include "common/io/atomic_file.h"

namespace covey::sweep {

namespace fs = std::filesystem;

Source Source::read(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_other(path, ignored)) {
    throw InputError(fmt::format("{}: it is a pipe or a device, but every run must read it anew",
                                 path.string()));
  }
  Source source{.path = fs::absolute(path), .problem = detect_problem(path)};
  std::string list;
  for (const fs::path& file : problem_of(source.problem).input_files(source.path)) {
    // The names within a folder give the robots their names and order.
    list += fmt::format("{} {}\n", hash_of(read_file(file)),
                        file.lexically_relative(source.path).string());
  }
  source.digest = hash_of(list);
  return source;
}

bool Source::has_changed() const {
  try {
    return read(path).digest != digest;
  } catch (const InputError&) {
    return true;
  }
}

}  // namespace covey::sweep
