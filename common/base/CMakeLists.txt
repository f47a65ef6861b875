covey_library(base SOURCES errors.cc log.cc PUBLIC fmt::fmt PRIVATE spdlog::spdlog)
