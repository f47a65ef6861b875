#pragma once

#include <string>

namespace covey {

/// Returns `text` as one word that is safe to paste into a shell, quoted if need be.
std::string shell_word(const std::string& text);

}  // namespace covey
