#pragma once

#include "cli/flag_set.h"
#include "runtime/config/hosts.h"
#include "runtime/split/container_plan.h"

namespace covey::cli {

/// Declares the flags that `covey split` has in addition to those of `covey solve`.
inline void deployment_flags(const Flags& flags) {
  SplitOptions& options = flags.request().split;
  flags.text("--hosts", "HOST[:PORT],...",
             fmt::format("Each robot's machine in order, then the server's; ports count from {} "
                         "[all on loopback]",
                         kDefaultPort),
             [&options](const std::string& list) { options.hosts = split_hosts(list); });
  flags.text("--image", "NAME",
             Flags::with_default("The image for Compose and Kubernetes", options.image),
             [&options](const std::string& name) {
               check_image_name(name);
               options.image = name;
             });
  flags.toggle("--insecure", "Make no keys, so that messages are not encrypted", options.insecure);
}

}  // namespace covey::cli
