covey_library(base SOURCES errors.cc PUBLIC fmt::fmt)
