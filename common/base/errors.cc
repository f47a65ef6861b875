#include "common/base/errors.h"

#include <fmt/format.h>

namespace covey {

InputError::InputError(std::string_view file, std::size_t line, std::string_view cause)
    : std::runtime_error(fmt::format("{}:{}: {}", file, line, cause)) {}

}  // namespace covey
