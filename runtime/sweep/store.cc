#include "runtime/sweep/store.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <cerrno>
#include <nlohmann/json.hpp>
#include <system_error>

#include "common/base/errors.h"
#include "common/base/limits.h"
#include "common/base/log.h"
#include "common/io/atomic_file.h"
#include "common/report/outcome.h"

namespace covey::sweep {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr int kStoreFormat = 1;
constexpr const char* kRunsFolder = "runs";
constexpr const char* kRunFile = "run.json";

/// Returns whether a run ended by itself. One cut short by a signal or a lost process says nothing
/// about the method.
bool ran_its_course(const Measures& measures) {
  const Status status = parse_status(measures.status).value_or(Status::kFailed);
  if (status == Status::kStopped) return is_limit_reason(measures.reason);
  return status <= Status::kConverged;
}

}  // namespace

fs::path folder_of(const Run& run) { return fs::path(kRunsFolder) / run.id; }

Store::Store(const fs::path& folder) : folder_(fs::absolute(folder)) {
  const fs::path runs = folder_ / kRunsFolder;
  fs::create_directories(runs);
  lock_ = Descriptor(checked(open(runs.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC),
                             "cannot open the folder of runs"));
  if (flock(lock_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(fmt::format("another sweep is running in {}", folder.string()));
  }
}

std::optional<Measures> Store::load(const Run& run) const {
  const fs::path file = place(run) / kRunFile;
  if (std::error_code ignored; !fs::exists(file, ignored)) return std::nullopt;
  try {
    const Json json = Json::parse(read_file(file));
    if (json.at("format") != kStoreFormat) {
      throw InputError(fmt::format("{}: this version reads only format {}; use another --out",
                                   file.string(), kStoreFormat));
    }
    Measures measures{.status = json.at("status"), .reason = json.at("reason")};
    json.at("figures").get_to(measures.figures);
    if (ran_its_course(measures)) return measures;
  } catch (const Json::exception&) {
    log_warning("{} is damaged, so that run is made again", file.string());
  }
  return std::nullopt;
}

void Store::save(const Run& run, const Measures& measures) const {
  const Json json = {{"format", kStoreFormat},
                     {"arguments", run.arguments},
                     {"status", measures.status},
                     {"reason", measures.reason},
                     {"figures", measures.figures}};
  write_atomically(place(run) / kRunFile,
                   json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace covey::sweep
