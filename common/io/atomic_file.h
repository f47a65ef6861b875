#pragma once

// Whole files in and out. A file is written under a temporary name beside its place and then
// renamed, so a reader sees the old content or the new, never a part. Failures to write throw
// std::system_error naming the file and the cause.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

/// No input may be larger, before or after it is unpacked.
inline constexpr std::size_t kMaxFileBytes = std::size_t{1} << 30;

/// The file's bytes; a pipe will do. Throws InputError if it is missing, unreadable, a directory or
/// too large.
std::string read_file(const std::filesystem::path& path);

/// A file that is yet to be written.
struct NamedFile {
  std::filesystem::path name;
  std::string content;
};

enum class Durability : std::uint8_t {
  /// On the disk before it takes its name, so that not even a power cut leaves a part.
  kSynced,
  /// Left to the kernel, which saves milliseconds.
  kScratch,
};

/// Files that belong together: none takes its name until all are written. Whatever is not committed
/// is removed on destruction.
class StagedFiles {
 public:
  explicit StagedFiles(Durability durability = Durability::kSynced) : durability_(durability) {}
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;
  ~StagedFiles();

  /// The file's directory must exist.
  void add(const std::filesystem::path& path, std::string_view content);

  /// Renames the files in the order added.
  void commit();

 private:
  struct File {
    std::filesystem::path temporary;
    std::filesystem::path destination;
  };

  Durability durability_;
  std::vector<File> files_;
};

void write_atomically(const std::filesystem::path& path, std::string_view content,
                      Durability durability = Durability::kSynced);

}  // namespace covey
