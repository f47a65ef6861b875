// libFuzzer's way to replay.h. With COVEY_SEEDS set, it first writes the real inputs in that
// folder.

#include <cstddef>
#include <cstdint>

#include "tests/fuzz/replay.h"
#include "tests/fuzz/seeds.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  covey::write_seeds(covey::genuine_inputs());
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  covey::hear({reinterpret_cast<const char*>(data), size});
  return 0;
}
