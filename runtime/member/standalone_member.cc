#include "runtime/member/standalone_member.h"

#include <fmt/format.h>

#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/report/member_files.h"
#include "runtime/member/live/feeds.h"
#include "runtime/member/member_input.h"
#include "runtime/member/status.h"

namespace covey {
namespace {

/// A live agent may be stopped before its first measurement, and then has nothing to write.
bool is_agent_without_poses(const MemberRecord& record) {
  return record.team.is_agent(record.member_id) && record.poses == 0;
}

Signals signals_of(const MemberOptions& options, const Settings& settings) {
  if (options.feed == Feed::kCalls) return Signals::kNotCaught;
  return settings.on_signal == OnSignal::kLeave ? Signals::kLeaveTeam : Signals::kStopTeam;
}

}  // namespace

StandaloneMember::StandaloneMember(Assignment job, const MemberOptions& options,
                                   std::filesystem::path folder, MemberCallbacks callbacks)
    : job_(std::move(job)),
      folder_(std::move(folder)),
      user_(std::move(callbacks)),
      line_(options.show_progress && options.feed == Feed::kFile),
      store_(job_.member_id, job_.plan.ownership) {
  net::SocketOptions sockets{
      .credentials = read_credentials(options, job_),
      .listen = options.listen,
      .describe = [this](const net::Node& node, std::span<const net::LinkStatus> links) {
        return describe_member(node, links, progress());
      }};
  const std::filesystem::path stream =
      options.feed == Feed::kStream ? input_path(options, job_) : "";
  if (options.feed != Feed::kFile) {
    open_journal();
  } else if (job_.is_agent()) {
    job_.plan.problem().read_share(input_path(options, job_), input_options(options, job_), job_);
  }
  checkpoint_file_ = std::make_unique<CheckpointFile>(folder_, job_);
  Checkpoint checkpoint = load_checkpoint();
  store_.adopt(checkpoint.poses);
  if (!job_.is_agent()) set_progress({.phase = "serving"});

  const Signals signals = signals_of(options, job_.plan.settings);
  runtime_ = std::make_unique<MemberRuntime>(job_, std::move(checkpoint), std::move(sockets),
                                             runtime_callbacks(), signals);
  if (stream.empty()) return;
  runtime_->feed([this, stream, reading = input_options(options, job_)](const auto& token) {
    follow_lines(stream, reading, store_, user_.on_notice, token);
  });
  live_output_.emplace(store_, folder_ / job_.name(), options.show_progress);
}

MemberRecord StandaloneMember::run() {
  std::optional<MemberRecord> record = runtime_->run(journal_ ? &store_ : nullptr);
  if (!record) {
    notice("has no new result, so its earlier output stands");
    record = read_record(folder_, job_.name());
  } else if (!is_agent_without_poses(*record)) {
    write_record(*record, folder_);
  }
  if (journal_ && reported_outcome(*record).status < Status::kPartial) journal_->remove();
  return std::move(*record);
}

void StandaloneMember::open_journal() {
  if (!job_.can_be_live())
    throw InputError("only a team that solves for poses can take measurements as they come");
  Journal& journal = journal_.emplace(folder_ / (job_.name() + ".journal"), job_.plan.id);
  if (const std::size_t known = store_.attach_journal(journal)) {
    notice(fmt::format("goes on from the {} measurements in {}; remove that to start afresh", known,
                       journal.path().string()));
  }
}

Checkpoint StandaloneMember::load_checkpoint() const {
  Checkpoint checkpoint = checkpoint_file_->load();
  if (!find_record(folder_, {.team = job_.plan.identity(), .member_id = job_.member_id})) {
    checkpoint.finished.reset();
    checkpoint.is_final = false;
  }
  if (journal_) checkpoint.is_final = false;  // More measurements may come.
  if (checkpoint.has_estimate()) log_info("{} resumes from its checkpoint", job_.name());
  return checkpoint;
}

MemberCallbacks StandaloneMember::runtime_callbacks() {
  MemberCallbacks callbacks;
  callbacks.on_notice = [this](const std::string& sentence) { notice(sentence); };
  callbacks.on_progress = [this](const Progress& progress) {
    set_progress(progress);
    line_.show(progress);
  };
  callbacks.on_update = [this](const LiveStatus& status) {
    if (live_output_) live_output_->show(status);
    if (user_.on_update) user_.on_update(status);
  };
  callbacks.on_result = [this](MemberResult& result) { write(result); };
  callbacks.is_checkpoint_due = [this] { return checkpoint_file_->is_due(); };
  callbacks.save_checkpoint = [this](const Checkpoint& checkpoint) {
    if (journal_) journal_->sync();
    checkpoint_file_->save(checkpoint);
  };
  callbacks.on_left = [this] {
    try {
      if (journal_) journal_->sync();
    } catch (const std::exception& error) {
      notice(fmt::format("its journal may lack the last measurements: {}", error.what()));
    }
    user_.on_left();
  };
  return callbacks;
}

void StandaloneMember::notice(const std::string& sentence) const {
  line_.wipe();
  user_.on_notice(sentence);
}

void StandaloneMember::write(MemberResult& result) const {
  if (is_agent_without_poses(result.output.record)) return;
  MemberRecord& record = result.output.record;
  record = with_process_facts(std::move(record));
  if (back_up_larger_result(record, folder_)) {
    notice(fmt::format("its earlier result, with more members, is kept in {}",
                       (folder_ / kSupersededFolder).string()));
  }
  job_.plan.problem().write_member(job_, result, folder_);
  if (record.missing.empty()) return;
  notice(fmt::format("has written a partial result, and lingers for {}", record.missing_names()));
}

void StandaloneMember::set_progress(const Progress& progress) {
  const std::scoped_lock lock(mutex_);
  progress_ = progress;
}

Progress StandaloneMember::progress() const {
  const std::scoped_lock lock(mutex_);
  return progress_;
}

}  // namespace covey
