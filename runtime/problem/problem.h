#pragma once

// What a team solves: a pose graph, or a scene in bundle adjustment. All that differs between the
// two is behind this interface. The rest of the runtime passes shares and estimates along, in
// structs with a field for each kind, and does not branch on the kind.

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

struct Assignment;
struct Checkpoint;
class Dataset;
struct DatasetSource;
struct MemberOutput;
struct MemberResult;
class Observer;
struct ReadOptions;
struct Settings;
struct StoredTeam;
class Team;

enum class ProblemKind : std::uint8_t {
  kGraph,   ///< Poses or rotations, by one of the methods of agent/methods.h.
  kBundle,  ///< A scene of frames and landmarks, by LARPG.
};

/// The fixed facts about one kind of problem.
struct ProblemTraits {
  /// The problem's name in messages, such as "bundle adjustment".
  std::string_view title;
  /// What its input is called in messages, such as "a scene".
  std::string_view input_noun;
  /// The extension of an agent's input file, such as ".g2o".
  std::string_view share_suffix;
  /// The name of its one solver, as a sweep spells it. Empty if the setting `method` chooses.
  std::string_view fixed_solver;
  /// Whether team.toml says which keys each agent owns.
  bool has_ownership = false;
  /// Whether an input that is a folder stands for all the files below it.
  bool reads_whole_folders = false;

  bool has_methods() const { return fixed_solver.empty(); }
};

/// The interface to one kind of problem: how to read, divide, solve and write it. An object has no
/// state: the data are in the arguments.
class Problem {
 public:
  virtual ~Problem() = default;

  virtual const ProblemTraits& traits() const = 0;

  /// Returns the settings with the solver's own choices in place of "auto".
  virtual Settings resolve(Settings settings) const = 0;
  /// Returns the name of the `covey` command that solves with these settings, such as "rotations".
  virtual std::string command(const Settings& settings) const = 0;
  /// Returns what a run with these settings estimates, such as "poses", to label comparable costs.
  virtual std::string unknowns(const Settings& settings) const = 0;
  /// Whether that command generates an input if it is given none.
  virtual bool can_generate_input(const Settings& settings) const = 0;
  /// Whether the default topology for these settings is a server.
  virtual bool prefers_server(const Settings& settings) const = 0;
  /// Whether some member must act as the hub, even in a team with no server.
  virtual bool needs_hub(const Settings& settings) const = 0;
  /// Whether the team can be live, that is, take measurements as they arrive.
  virtual bool can_be_live(const Settings& settings) const = 0;

  // The whole problem, for commands that cut it into shares or merge the results.

  /// Reads the input or, if there is none, generates one. Throws InputError.
  virtual std::unique_ptr<Dataset> load(const DatasetSource& source,
                                        const Settings& settings) const = 0;
  /// Rebuilds the input from the files that a team's members left, and adds each member's estimate
  /// to `team`. Throws InputError.
  virtual std::unique_ptr<Dataset> load_stored(StoredTeam& team) const = 0;
  /// Returns the files that an input at this path consists of.
  virtual std::vector<std::filesystem::path> input_files(
      const std::filesystem::path& path) const = 0;

  // One agent's share and estimate, as files and as text.

  /// Reads a user's file into the job, as the agent's share. Throws InputError.
  virtual void read_share(const std::filesystem::path& path, const ReadOptions& options,
                          Assignment& job) const = 0;
  /// Parses one of the texts of Dataset::format_shares() into the job. Throws InputError.
  virtual void parse_share(std::string_view text, Assignment& job) const = 0;
  /// Returns the job's share as text. The digest of a checkpoint covers it, so it must not change.
  virtual std::string format_share(const Assignment& job) const = 0;
  /// Returns the agent's estimate as text for parse_estimate().
  virtual std::string format_estimate(const Assignment& job, const MemberOutput& output) const = 0;
  virtual void parse_estimate(std::string_view text, MemberOutput& output) const = 0;
  /// Writes the files of one member that `covey merge` reads.
  virtual void write_member(const Assignment& job, const MemberResult& result,
                            const std::filesystem::path& folder) const = 0;

  // Solving. A stop request or a fault in the team ends up in the record's outcome.

  /// Makes the next solve of the job begin from the checkpoint's estimate, if it has one.
  virtual void resume(const Checkpoint& checkpoint, Assignment& job) const = 0;
  /// Does an agent's part, and fills in the result's outcome and estimate.
  virtual void solve(Team& team, Assignment& job, Observer& observer,
                     MemberResult& result) const = 0;
  /// Does the hub's part, and fills in the outcome and whatever the hub estimates itself.
  virtual void serve(Team& team, const Settings& settings, MemberOutput& output) const = 0;
};

const Problem& problem_of(ProblemKind kind);

/// Returns the problem whose fixed solver has this name, or else the one that has methods.
ProblemKind problem_solved_by(std::string_view solver);

/// Tells from an input's first lines, or its folder's contents, which kind of problem it holds.
ProblemKind detect_problem(const std::filesystem::path& input);

}  // namespace covey
