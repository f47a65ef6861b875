// The kernel's header conflicts with the C library's, which Asio includes and which lacks the
// counts. So this file is compiled by itself.

#include "common/net/tcp/kernel_loss.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/socket.h>

namespace covey::net {

std::optional<double> kernel_loss(int descriptor) {
  tcp_info info{};
  socklen_t size = sizeof info;
  if (getsockopt(descriptor, IPPROTO_TCP, TCP_INFO, &info, &size) != 0 ||
      info.tcpi_data_segs_out == 0) {
    return std::nullopt;
  }
  return static_cast<double>(info.tcpi_total_retrans) / info.tcpi_data_segs_out;
}

}  // namespace covey::net
