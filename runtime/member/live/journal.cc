#include "runtime/member/live/journal.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <string>
#include <system_error>
#include <utility>

#include "common/base/errors.h"
#include "common/base/hash.h"
#include "common/base/log.h"
#include "common/io/g2o.h"
#include "common/io/graph_lines.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kJournalSignature = "# covey journal, format ";
constexpr std::string_view kJournalFormat = "1,";
constexpr mode_t kDefaultMode = 0666;

/// Returns the comment that records `role` at the end of a line.
std::string_view mark_of(MeasurementRole role) {
  if (role == MeasurementRole::kUnlabelled) return "";
  return role == MeasurementRole::kOdometry ? " # odometry" : " # loop closure";
}

MeasurementRole role_in(std::string_view line) {
  for (const MeasurementRole role : {MeasurementRole::kOdometry, MeasurementRole::kLoopClosure}) {
    if (line.ends_with(mark_of(role))) return role;
  }
  return MeasurementRole::kUnlabelled;
}

/// Returns the entry's text in the journal, without the final newline.
std::string text_of(const PoseGraph& entry, MeasurementRole role) {
  std::string text = format_g2o(entry);
  text.pop_back();
  return text += mark_of(role);
}

/// Hashes the last line of an entry's text. Any line before that only declares a sensor offset.
std::uint64_t digest_of(std::string_view text) {
  return hash_of(text.substr(text.rfind('\n') + 1));
}

fs::path free_name_beside(const fs::path& path) {
  for (int number = 1;; ++number) {
    fs::path name = fmt::format("{}.{}", path.string(), number);
    if (!fs::exists(name)) return name;
  }
}

void set_aside_unless_headed(const fs::path& path, const std::string& heading) {
  std::string first;
  if (!std::getline(std::ifstream(path), first) || first == heading) return;
  if (first.starts_with(kJournalSignature) &&
      !first.substr(kJournalSignature.size()).starts_with(kJournalFormat)) {
    throw InputError(path.string(), 1, "it is of a later format; move it away to start afresh");
  }
  const fs::path aside = free_name_beside(path);
  fs::rename(path, aside);
  log_warning("{} is not of this team, and is kept as {}", path.string(),
              aside.filename().string());
}

}  // namespace

Journal::Journal(fs::path path, std::uint64_t team) : path_(std::move(path)) {
  const std::string heading =
      fmt::format("{}{} team {:016x}", kJournalSignature, kJournalFormat, team);
  fs::create_directories(path_.parent_path());
  set_aside_unless_headed(path_, heading);
  const std::string what = fmt::format("cannot write {}", path_.string());
  file_ = Descriptor(
      checked(open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, kDefaultMode), what.c_str()));
  if (flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("{} is in use: this agent is running already", path_.string()));
  }
  write(heading + '\n');
}

void Journal::recover(const std::function<void(const PoseGraph&, MeasurementRole)>& take) {
  std::ifstream text(path_);
  GraphLines lines({.use = Use::kAny});
  size_ = 0;
  recovered_.clear();
  // A last line with no newline was never accepted.
  std::size_t number = 1;
  for (std::string line; std::getline(text, line) && !text.eof(); ++number) {
    size_ += line.size() + 1;
    try {
      if (const std::optional<PoseGraph> entry = lines.parse(line)) {
        take(*entry, role_in(line));
        ++recovered_[digest_of(line)];
      }
    } catch (const InputError& error) {
      log_warning("{}:{}: {}; the line is left out", path_.string(), number, error.what());
    }
  }
  fs::resize_file(path_, size_);
}

bool Journal::has_recovered(const PoseGraph& entry, MeasurementRole role) const {
  return recovered_.contains(digest_of(text_of(entry, role)));
}

bool Journal::append(const PoseGraph& entry, MeasurementRole role) {
  const std::string text = text_of(entry, role);
  const auto known = recovered_.find(digest_of(text));
  if (known == recovered_.end()) {
    write(text + '\n');
    return true;
  }
  if (--known->second == 0) recovered_.erase(known);
  return false;
}

void Journal::write(std::string_view text) {
  for (std::size_t done = 0; done < text.size();) {
    const ssize_t count = TEMP_FAILURE_RETRY(pwrite(
        file_.number(), text.data() + done, text.size() - done, static_cast<off_t>(size_ + done)));
    if (count < 0) {
      const int cause = errno;
      std::error_code ignored;
      fs::resize_file(path_, size_, ignored);
      throw std::system_error(cause, std::generic_category(), "cannot write " + path_.string());
    }
    done += count;
  }
  size_ += text.size();
}

void Journal::sync() const { fdatasync(file_.number()); }

void Journal::remove() const {
  std::error_code ignored;
  fs::remove(path_, ignored);
}

}  // namespace covey
