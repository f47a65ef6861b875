#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace covey {

/// Writes each input to a file in the folder that COVEY_SEEDS names, if it is set.
inline void write_seeds(const std::vector<std::string>& inputs) {
  const char* folder = std::getenv("COVEY_SEEDS");
  for (std::size_t i = 0; folder != nullptr && i < inputs.size(); ++i)
    std::ofstream(std::filesystem::path(folder) / std::to_string(i), std::ios::binary) << inputs[i];
}

}  // namespace covey
