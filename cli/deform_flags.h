#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/deform.h"
#include "cli/flag_set.h"
#include "common/mesh/stamps.h"

namespace covey::cli {

inline void deform_flags(const Flags& flags) {
  DeformRequest& request = flags.request().deform;
  flags.path("MESH", "", "A mesh or a point cloud, as ASCII or binary PLY", request.mesh)
      ->required();
  flags
      .path("--before", "FILE", "The trajectory that the mesh was built on, as g2o or TUM",
            request.before)
      ->required();
  flags.path("--after", "FILE", "The corrected poses; it may have others too", request.after)
      ->required();
  flags.path("--out", "FILE", "The PLY file to write", flags.request().out)->required();
  flags.number("--spacing", "The distance between control nodes [about that between keyframes]",
               request.spacing);
  flags.text("--stamp", "NAME|none",
             Flags::with_default("The property with each vertex's keyframe or time",
                                 fmt::format("the first of {}", fmt::join(kStampNames, ", "))),
             [&request](const std::string& name) { request.stamp = name; });
}

}  // namespace covey::cli
