#pragma once

#include <utility>

namespace covey {

/// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_ = -1;
};

/// Returns `result`, a system call's. If it is negative, throws std::system_error with errno and
/// `what`.
int checked(int result, const char* what);

/// Returns the two ends of a connected Unix stream socket. They are closed on exec.
std::pair<Descriptor, Descriptor> socket_pair();

/// Raises the limit on open descriptors as far as this process may, for itself and its children.
void allow_many_descriptors();

}  // namespace covey
