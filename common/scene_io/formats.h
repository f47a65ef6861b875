#pragma once

// Scenes as text; docs/bundle.md gives the formats. Readers take decoded text, and throw InputError
// with the file, the line and the cause.

#include <string>
#include <string_view>

#include "common/scene/scene.h"

namespace covey {

/// Parses a Bundle Adjustment in the Large (BAL) file. Each camera becomes a frame and its own
/// lens.
Scene parse_bal(std::string_view text, std::string_view file);
std::string format_bal(const Scene& scene);

/// The contents, or the names, of the three files of a COLMAP text model.
struct ColmapModel {
  std::string cameras;
  std::string images;
  std::string points;
};

Scene parse_colmap(const ColmapModel& text, const ColmapModel& files);
ColmapModel format_colmap(const Scene& scene);

/// Returns whether `text` is in Covey's own .scene format, which can hold any scene or share of
/// one.
bool is_native_scene(std::string_view text);
Scene parse_scene(std::string_view text, std::string_view file);
std::string format_scene(const Scene& scene);

}  // namespace covey
