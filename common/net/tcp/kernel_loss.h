#pragma once

#include <optional>

namespace covey::net {

/// Returns the share of a TCP socket's segments that the kernel has had to send again, or nullopt
/// if it has sent no data or `descriptor` is no such socket.
std::optional<double> kernel_loss(int descriptor);

}  // namespace covey::net
