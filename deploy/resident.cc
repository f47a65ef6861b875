#include "deploy/resident.h"

#include <fmt/core.h>

#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/report/member_files.h"
#include "deploy/live/feeds.h"
#include "deploy/member_input.h"
#include "deploy/status.h"

namespace covey {
namespace {

/// A live agent may be stopped before its first measurement.
bool has_nothing(const MemberRecord& record) {
  return record.team.is_agent(record.rank) && !record.team.adjusts_a_scene() && record.poses == 0;
}

}  // namespace

Resident::Resident(Assignment job, const MemberOptions& options, std::filesystem::path folder,
                   Listeners listeners)
    : job_(std::move(job)),
      folder_(std::move(folder)),
      listeners_(std::move(listeners)),
      line_(options.show_progress && options.feed == Feed::kFile),
      logbook_(job_.rank, job_.plan.ownership) {
  net::SocketOptions sockets{
      .credentials = read_credentials(options, job_),
      .listen = options.listen,
      .on_notice = [this](const std::string& sentence) { notice(sentence); },
      .describe = [this](const net::Node& node) { return describe_member(node, posted()); }};
  const std::filesystem::path stream =
      options.feed == Feed::kStream ? input_path(options, job_) : "";
  if (options.feed == Feed::kFile) {
    read_input(options, job_);
  } else if (can_be_live(job_.plan)) {
    Journal& journal = journal_.emplace(folder_ / (job_.name() + ".journal"), job_.plan.id);
    if (const std::size_t known = logbook_.keep_in(journal)) {
      notice(fmt::format("goes on from the {} measurements in {}; remove that to start afresh",
                         known, journal.path().string()));
    }
  } else {
    throw InputError("only a team that solves for poses can take measurements as they come");
  }
  checkpoint_file_ = std::make_unique<CheckpointFile>(folder_, job_);
  Checkpoint checkpoint = load_checkpoint();
  logbook_.adopt(checkpoint.poses);
  if (!job_.is_agent()) post({.phase = "serving"});

  const Signals signals = options.feed == Feed::kCalls ? Signals::kLeftAlone : Signals::kCaught;
  presence_ = std::make_unique<Presence>(job_, std::move(checkpoint), std::move(sockets), signals);
  if (stream.empty()) return;
  presence_->feed([this, stream, reading = input_options(options, job_)](const auto& token) {
    follow_lines(stream, reading, logbook_, listeners_.on_notice, token);
  });
}

Checkpoint Resident::load_checkpoint() const {
  Checkpoint checkpoint = checkpoint_file_->load();
  if (!find_record(folder_, {.team = job_.plan.identity(), .rank = job_.rank})) {
    checkpoint.finished.reset();
    checkpoint.is_final = false;
  }
  if (journal_) checkpoint.is_final = false;  // There may be more to come.
  if (checkpoint.has_estimate()) logger().info("{} resumes from its checkpoint", job_.name());
  return checkpoint;
}

void Resident::post(const Progress& progress) {
  const std::scoped_lock lock(mutex_);
  progress_ = progress;
}

Progress Resident::posted() const {
  const std::scoped_lock lock(mutex_);
  return progress_;
}

void Resident::notice(const std::string& sentence) const {
  line_.wipe();
  listeners_.on_notice(sentence);
}

void Resident::write(const Finding& finding) const {
  if (has_nothing(finding.output.record)) return;
  MemberOutput output = finding.output;
  output.record = signed_by_process(std::move(output.record));
  if (spare_larger_result(output.record, folder_)) {
    notice(fmt::format("its earlier result, with more members, is kept in {}",
                       (folder_ / kSupersededFolder).string()));
  }
  if (job_.plan.adjusts_a_scene()) {
    write_member(output, job_.scene, folder_);
  } else {
    write_member(output, finding.input, folder_);
  }
  if (output.record.missing.empty()) return;
  notice(fmt::format("has written a partial result, and lingers for {}",
                     output.record.missing_names()));
}

MemberRecord Resident::conclude(std::optional<MemberRecord> record) const {
  if (!record) {
    notice("has no new result, so its earlier output stands");
    record = read_record(folder_, job_.name());
  } else if (!has_nothing(*record)) {
    write_record(*record, folder_);
  }
  if (journal_ && reported_outcome(*record).status < Status::kPartial) journal_->remove();
  return std::move(*record);
}

MemberRecord Resident::run() {
  CheckpointFile& file = *checkpoint_file_;
  const Outlets outlets{.deliver = [&](const Finding& finding) { write(finding); },
                        .is_checkpoint_due = [&] { return file.is_due(); },
                        .save =
                            [&](const Checkpoint& newer) {
                              if (journal_) journal_->sync();
                              file.save(newer);
                            },
                        .on_progress =
                            [&](const Progress& progress) {
                              post(progress);
                              line_.show(progress);
                            },
                        .on_headway = listeners_.on_headway};
  return conclude(presence_->work(outlets, journal_ ? &logbook_ : presence_->replay_if_asked()));
}

}  // namespace covey
