#include "runtime/launch/control_line.h"

#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include <cerrno>
#include <span>

namespace covey {
namespace {

// Both ends are the same program on the same machine, so the header is sent as raw bytes.
struct Header {
  std::uint64_t topic = 0;
  std::uint64_t size = 0;
};

bool send_all(int socket, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const auto sent = TEMP_FAILURE_RETRY(send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL));
    if (sent <= 0) return false;
    bytes = bytes.subspan(sent);
  }
  return true;
}

bool receive_all(int socket, std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    const auto received = TEMP_FAILURE_RETRY(recv(socket, bytes.data(), bytes.size(), 0));
    if (received <= 0) return false;
    bytes = bytes.subspan(received);
  }
  return true;
}

}  // namespace

void ControlLine::set_timeout(int seconds) const {
  const timeval timeout{.tv_sec = seconds};
  for (const int direction : {SO_SNDTIMEO, SO_RCVTIMEO}) {
    setsockopt(descriptor(), SOL_SOCKET, direction, &timeout, sizeof timeout);
  }
}

bool ControlLine::send(Topic topic, std::string_view text) const {
  const Header header{static_cast<std::uint64_t>(topic), text.size()};
  return send_all(descriptor(), std::as_bytes(std::span(&header, 1))) &&
         send_all(descriptor(), std::as_bytes(std::span(text)));
}

std::optional<ControlLine::Message> ControlLine::receive() const {
  Header header;
  if (!receive_all(descriptor(), std::as_writable_bytes(std::span(&header, 1))))
    return std::nullopt;
  Message message{static_cast<Topic>(header.topic), std::string(header.size, '\0')};
  if (!receive_all(descriptor(), std::as_writable_bytes(std::span(message.text))))
    return std::nullopt;
  return message;
}

}  // namespace covey
