#include "common/io/atomic_file.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "common/base/errors.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kPipeChunk = 1 << 16;

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using OpenFile = std::unique_ptr<std::FILE, CloseFile>;

[[noreturn]] void fail_to_read(const fs::path& path) {
  const std::string cause = std::generic_category().message(errno);
  throw InputError(fmt::format("{}: cannot read it: {}", path.string(), cause));
}

[[noreturn]] void fail_to_write(const fs::path& path, int error = errno) {
  throw std::system_error(error, std::generic_category(), "cannot write " + path.string());
}

/// Returns a hidden name in the same directory as `path`, as a rename cannot cross file systems.
fs::path temporary_name(const fs::path& path) {
  static std::atomic<unsigned> count = 0;
  return path.parent_path() / fmt::format(".covey-{}-{}.tmp", getpid(), count++);
}

/// Where `path` leads, so that a link to a file is written through rather than replaced.
fs::path destination_of(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (!fs::exists(status)) return path;
  if (fs::is_directory(status)) fail_to_write(path, EISDIR);
  // A rename would put a file in place of the device or pipe.
  if (!fs::is_regular_file(status)) fail_to_write(path.string() + ", not a regular file", EINVAL);
  return fs::is_symlink(path) ? fs::canonical(path) : path;
}

}  // namespace

std::string read_file(const fs::path& path) {
  const OpenFile file(std::fopen(path.c_str(), "rbe"));
  struct stat status{};
  if (!file || fstat(fileno(file.get()), &status) != 0) fail_to_read(path);
  const auto check_size = [&](std::size_t size) {
    if (size <= kMaxFileBytes) return;
    throw InputError(fmt::format("{}: it is larger than 1 GiB, the limit", path.string()));
  };
  check_size(status.st_size);
  // One byte more than the size, so that a single read finds the end.
  std::string bytes(S_ISREG(status.st_mode) ? status.st_size + 1 : kPipeChunk, '\0');
  std::size_t size = 0;
  while (true) {
    size += std::fread(bytes.data() + size, 1, bytes.size() - size, file.get());
    if (size < bytes.size()) break;
    check_size(size);
    bytes.resize(2 * size < kMaxFileBytes ? 2 * size : kMaxFileBytes + 1);
  }
  if (std::ferror(file.get()) != 0) fail_to_read(path);
  bytes.resize(size);
  return bytes;
}

StagedFiles::~StagedFiles() {
  for (const File& file : files_) unlink(file.temporary.c_str());
}

void StagedFiles::add(const fs::path& path, std::string_view content) {
  File staged{.destination = destination_of(path)};
  OpenFile file;
  // A name is taken if a process with our id died here, or runs in another container.
  while (!file) {
    staged.temporary = temporary_name(staged.destination);
    file.reset(std::fopen(staged.temporary.c_str(), "wbxe"));
    if (!file && errno != EEXIST) fail_to_write(path);
  }
  const bool written =
      (content.empty() || std::fwrite(content.data(), content.size(), 1, file.get()) == 1) &&
      std::fflush(file.get()) == 0 &&
      (durability_ == Durability::kScratch || fdatasync(fileno(file.get())) == 0) &&
      std::fclose(file.release()) == 0;
  if (!written) {
    const int error = errno;
    unlink(staged.temporary.c_str());
    fail_to_write(path, error);
  }
  files_.push_back(std::move(staged));
}

void StagedFiles::commit() {
  for (const File& file : files_) {
    if (std::rename(file.temporary.c_str(), file.destination.c_str()) != 0) {
      fail_to_write(file.destination);
    }
  }
  files_.clear();
}

void write_atomically(const fs::path& path, std::string_view content, Durability durability) {
  StagedFiles files(durability);
  files.add(path, content);
  files.commit();
}

}  // namespace covey
