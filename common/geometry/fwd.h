#pragma once

// Declares the types of covey/pose.h without defining them, for headers that can do without Eigen.

#include <cstdint>
#include <vector>

namespace covey {

struct Pose;
struct Vertex;
using Key = std::uint64_t;
using Trajectory = std::vector<Vertex>;

}  // namespace covey
