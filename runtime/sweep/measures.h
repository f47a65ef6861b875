#pragma once

// What a sweep keeps of a run's report.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace covey::sweep {

/// The status of a run that failed, and of one that has not been made. The others are a report's.
inline constexpr const char* kFailed = "failed";
inline constexpr const char* kPending = "pending";

struct Figure {
  /// Its column in the CSV.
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

struct Measures {
  std::string status = kPending;
  std::string reason;
  /// Those of kFigures that the run has, and "agents".
  std::map<std::string, double> figures;

  std::optional<double> figure(const std::string& name) const;
};

/// From the text of report.json. Throws std::exception if it is not that.
Measures measures_of(std::string_view report);

}  // namespace covey::sweep
