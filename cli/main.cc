#include <csignal>
#include <cstdio>
#include <exception>

#include "cli/flags.h"
#include "common/base/errors.h"
#include "common/linalg/threads.h"

namespace {

int complain(const std::exception& error, covey::cli::Exit code) {
  std::fprintf(stderr, "covey: %s\n", error.what());
  return static_cast<int>(code);
}

}  // namespace

int main(int argc, char** argv) {
  // Exceeding the limit on file size is then a write error, and does not kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
  covey::use_one_blas_thread();
  try {
    return static_cast<int>(covey::cli::run(argc, argv));
  } catch (const covey::InputError& error) {
    return complain(error, covey::cli::Exit::kBadInput);
  } catch (const std::exception& error) {
    return complain(error, covey::cli::Exit::kFailure);
  }
}
