// libFuzzer's way to replay.h. With COVEY_SEEDS set, it first writes the real inputs in that
// folder.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>

#include "common/io/atomic_file.h"
#include "tests/fuzz/replay.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* folder = std::getenv("COVEY_SEEDS");
  int count = 0;
  for (const std::string& input : covey::genuine_inputs()) {
    if (folder == nullptr) break;
    covey::write_atomically(std::filesystem::path(folder) / std::to_string(count++), input,
                            covey::Durability::kScratch);
  }
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  covey::hear({reinterpret_cast<const char*>(data), size});
  return 0;
}
