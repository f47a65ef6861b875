#pragma once

#include <gmock/gmock.h>

#include <string>

#include "common/base/errors.h"

namespace covey {

/// Matches a function that throws InputError with `text` in its message.
inline auto is_refused_with(const std::string& text) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(text));
}

}  // namespace covey
