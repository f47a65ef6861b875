#include "common/linalg/threads.h"

#include <dlfcn.h>

namespace covey {
namespace {

/// Calls a setter of whichever libraries the system's CHOLMOD has brought along, if it is there.
void set_if_present(const char* setter, int value) {
  void* const function = dlsym(RTLD_DEFAULT, setter);
  if (function != nullptr) reinterpret_cast<void (*)(int)>(function)(value);
}

}  // namespace

void disable_openmp_in_this_thread() { set_if_present("omp_set_max_active_levels", 0); }

void use_one_blas_thread() { set_if_present("openblas_set_num_threads", 1); }

}  // namespace covey
