#include "deploy/sweep/source.h"

#include <fmt/core.h>

#include <string>
#include <system_error>
#include <vector>

#include "common/base/errors.h"
#include "common/base/hash.h"
#include "common/io/atomic_file.h"
#include "common/io/team_input.h"
#include "common/scene_io/files.h"

namespace covey::sweep {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_of(const Source& source) {
  if (source.is_scene) return scene_sources(source.path);
  std::error_code ignored;
  if (!fs::is_directory(source.path, ignored)) return {source.path};
  std::vector<fs::path> files = files_below(source.path);
  // A grid may lie among its inputs, and is edited between sweeps.
  std::erase_if(files, [&](const fs::path& file) {
    return file.extension() == ".toml" || !fs::is_regular_file(file, ignored);
  });
  return files;
}

}  // namespace

Source Source::read(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_other(path, ignored)) {
    throw InputError(fmt::format("{}: it is a pipe or a device, but every run must read it anew",
                                 path.string()));
  }
  Source source{.path = fs::absolute(path), .is_scene = looks_like_scene(path)};
  std::string list;
  for (const fs::path& file : files_of(source)) {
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
