#pragma once

// What a sweep keeps of a run's report.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace covey::sweep {

/// The statuses of a run that failed, and of one that has not been made yet. Any other status comes
/// from the run's report.
inline constexpr const char* kFailed = "failed";
inline constexpr const char* kPending = "pending";

/// A number that a sweep takes from each run's report.
struct Figure {
  /// The name of the figure's column in the CSV.
  const char* name;
  /// A JSON pointer into report.json.
  const char* place;
};

inline constexpr auto kFigures = std::to_array<Figure>({
    {"cost", "/cost"},
    {"lower_bound", "/lower_bound"},
    {"proved_gap", "/gap"},
    {"seconds", "/seconds"},
    {"iterations", "/iterations"},
    {"hops", "/hops"},
    {"bytes_sent", "/bytes/sent"},
    {"bytes_uploaded", "/bytes/uploaded"},
    {"bytes_downloaded", "/bytes/downloaded"},
    {"bytes_resent", "/bytes/resent"},
    {"bytes_dropped", "/bytes/dropped"},
    {"translation_rmse", "/trajectory_error/translation_rmse"},
    {"rotation_rmse_degrees", "/trajectory_error/rotation_rmse_degrees"},
});

/// The status and figures of one run.
struct Measures {
  std::string status = kPending;
  std::string reason;
  /// By name, each of kFigures that the run's report has, and "agents".
  std::map<std::string, double> figures;

  std::optional<double> figure(const std::string& name) const;
};

/// Extracts the measures from the text of a report.json. Throws std::exception if it is malformed.
Measures measures_of(std::string_view report);

}  // namespace covey::sweep
