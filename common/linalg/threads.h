#pragma once

// A team is parallel already, and its processes often share a few cores, so the threads of the
// libraries under CHOLMOD would only contend. Each call does nothing if its library is not loaded.

namespace covey {

/// Makes OpenMP regions run serially in the calling thread, and in no other. CHOLMOD would ask for
/// four threads, whatever the default is.
void disable_openmp_in_this_thread();

/// Limits OpenBLAS to one thread in the whole process. Only a program's main() may call this: the
/// library must leave its host's setting alone.
void use_one_blas_thread();

}  // namespace covey
