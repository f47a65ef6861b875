#pragma once

// Scenes as text; docs/bundle.md gives the formats. Readers take decoded text, and throw InputError
// with the file, the line and the cause.

#include <string>
#include <string_view>

#include "common/scene/scene.h"

namespace covey {

/// Bundle Adjustment in the Large. Each camera is a frame with a lens of its own.
Scene parse_bal(std::string_view text, std::string_view file);
std::string format_bal(const Scene& scene);

/// The three files of a COLMAP text model, or their names.
struct ColmapModel {
  std::string cameras;
  std::string images;
  std::string points;
};

Scene parse_colmap(const ColmapModel& text, const ColmapModel& files);
ColmapModel format_colmap(const Scene& scene);

/// Covey's own format, which can hold any scene, and any share of one.
bool is_native_scene(std::string_view text);
Scene parse_scene(std::string_view text, std::string_view file);
std::string format_scene(const Scene& scene);

}  // namespace covey
