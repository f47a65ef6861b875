#pragma once

// Reads and writes whole files. A file is written under a temporary name in its own directory and
// then renamed, so a reader sees the old content or the new, never a part. Failures to write throw
// std::system_error naming the file and the cause.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

/// The max size of an input file, before or after decompression.
inline constexpr std::size_t kMaxFileBytes = std::size_t{1} << 30;

/// Returns the bytes of a file or a pipe. Throws InputError if it is missing, unreadable, a
/// directory or too large.
std::string read_file(const std::filesystem::path& path);

/// The name and content of a file that is yet to be written.
struct NamedFile {
  std::filesystem::path name;
  std::string content;
};

enum class Durability : std::uint8_t {
  /// The file is synced to disk before it is renamed, so not even a power cut leaves a partial one.
  kSynced,
  /// The file is not synced, which saves milliseconds.
  kScratch,
};

/// Writes a set of files together: none gets its final name until all are written. The destructor
/// removes any that were not committed.
class StagedFiles {
 public:
  explicit StagedFiles(Durability durability = Durability::kSynced) : durability_(durability) {}
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;
  ~StagedFiles();

  /// Writes `content` to a temporary file beside `path`, whose directory must exist.
  void add(const std::filesystem::path& path, std::string_view content);

  /// Gives the files their final names, in the order added.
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
